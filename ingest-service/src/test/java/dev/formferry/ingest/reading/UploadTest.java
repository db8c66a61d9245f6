package dev.formferry.ingest.reading;

import static dev.formferry.ingest.Posts.part;
import static dev.formferry.ingest.Posts.parts;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.refusal.Violation;
import dev.formferry.ingest.rules.FormValidator;
import dev.formferry.model.config.FormSettings;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UploadTest {

    /** The contents are the first bytes of each format, in hexadecimal. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            blob            | ''                       | 89504e470d0a1a0a0000000d49484452 | blob.png
            blob            | image/png                | ffd8ffe000104a46494600           | blob.jpg
            ''              | application/pdf          | 255044462d312e340a               | file.pdf
            Scan 12.03.2030 | application/octet-stream | 255044462d312e340a               | Scan 12.03.2030.pdf
            cv.final        | ''                       | 255044462d312e340a               | cv.final.pdf
            blob            | text/csv                 | 612c620a312c320a                 | blob.csv
            notes           | text/html                | 612c620a312c320a                 | notes.txt
            blob            | application/msword       | d0cf11e0a1b11ae10000             | blob.doc
            blob            | audio/webm;codecs=opus   | 1a45dfa39f4286810142f7810142f2810442f381084282847765626d | blob.webm
            blob            | audio/mpeg               | 4944330300000000000a             | blob.mp3
            photo.JPG       | image/png                | 89504e470d0a1a0a0000000d49484452 | photo.JPG
            part.gcode      | ''                       | 47312058310a                     | part.gcode
            blob            | image/png                | 4d5a90000300000004000000ffff0000 | blob
            run             | text/x-sh                | 23212f62696e2f73680a             | run
            blob            | 'no type'                | 0001020304                       | blob
            """)
    void aFileGetsTheExtensionThatOpensIt(String name, String claimed, String content, String expected) {
        String body = parts(part(
                "name=\"f\"; filename=\"" + name + "\"\r\nContent-Type: " + claimed,
                new String(HexFormat.of().parseHex(content), ISO_8859_1)));
        assertThat(Posts.read(Posts.ANY, Posts.MULTIPART, body.getBytes(ISO_8859_1))
                        .uploads())
                .extracting(Upload::name)
                .containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            cv: 'required|file|mimes:pdf'                 ; cv.0         ; ''
            cv: 'required|file|mimes:pdf'                 ; cv[0]        ; ''
            cv: 'required|file|mimes:pdf'                 ; cv[]         ; ''
            job.cv: 'required|mimes:pdf'                  ; job[cv][1]   ; ''
            cv: 'required|file|mimes:png'                 ; cv.0         ; MIMES
            cv: 'required|file'                           ; cv.0 cv.1    ; FILE
            cv: 'required|max:2', cv.*: 'mimes:pdf'       ; cv.0 cv[1]   ; ''
            cv: 'required|max:1', cv.*: 'mimes:pdf'       ; cv[] cv[]    ; MAX
            cv.*: 'mimes:png'                             ; cv[0]        ; MIMES
            cv.0: 'mimes:png'                             ; cv.0         ; MIMES
            """)
    void aNumberedFileMeetsTheRulesOfItsInput(String rules, String inputs, String broken) {
        FormSettings form = Posts.form("strict: true\nfields: {" + rules + "}");
        Post post = Posts.read(
                form,
                Posts.MULTIPART,
                parts(Stream.of(inputs.split(" "))
                        .map(input -> part("name=\"" + input + "\"; filename=\"cv.pdf\"", "%PDF-1.4\n"))
                        .toArray(String[]::new)));
        assertThat(new FormValidator(form).check(post, Instant.EPOCH, form.language()))
                .extracting(Violation::code)
                .isEqualTo(broken.isEmpty() ? List.of() : List.of(broken));
    }
}
