package dev.formferry.ingest.reading;

import static dev.formferry.ingest.Posts.ANY;
import static dev.formferry.ingest.Posts.part;
import static dev.formferry.ingest.Posts.parts;
import static dev.formferry.ingest.Posts.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.ingest.Posts;
import dev.formferry.model.records.Field;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** Bodies that are not what their Content-Type says. */
class WrongTypesTest {

    private static final String JSON = "{\"who\":\"Zoë\",\"message\":\"Salt & pepper + 5% oil\"}";

    private static final String PAIRS = "who=Zo%C3%AB&message=Salt+%26+pepper+%2B+5%25+oil";

    private static final List<String> BODIES = List.of(
            JSON,
            PAIRS,
            parts(part("name=\"who\"", "Zoë"), part("name=\"message\"", "Salt & pepper + 5% oil")),
            URLEncoder.encode(JSON, UTF_8) + "=",
            JsonMapper.shared().writeValueAsString(JSON),
            JsonMapper.shared().writeValueAsString(PAIRS));

    @ParameterizedTest
    @ValueSource(
            strings = {
                Posts.URLENCODED,
                Posts.MULTIPART,
                "multipart/form-data",
                "multipart/form-data; boundary=another",
                "application/json",
                "text/plain;charset=UTF-8",
                "application/octet-stream",
                "undefined",
                ""
            })
    void everyFormatIsReadUnderEveryType(String type) {
        assertThat(BODIES)
                .allSatisfy(body -> assertThat(read(ANY, type, body).kept())
                        .containsExactly(Field.of("who", "Zoë"), Field.of("message", "Salt & pepper + 5% oil")));
    }

    @Test
    void aMultipartBodyKeepsItsFilesAndItsPreamble() {
        String body = parts(part("name=\"cv\"; filename=\"cv.txt\"", "a=b"));
        assertThat(read(ANY, Posts.URLENCODED, body).uploads()).hasSize(1);
        assertThat(read(ANY, Posts.MULTIPART, "version=1\r\n" + body).uploads()).hasSize(1);
    }

    @Test
    void whatOnlyLooksLikeAnotherFormatIsNotMisread() {
        assertThat(read(ANY, Posts.URLENCODED, "%7Bid%7D=1&--a=2").kept())
                .containsExactly(Field.of("{id}", "1"), Field.of("--a", "2"));
        assertThatThrownBy(() -> read(ANY, "text/plain", "a=1 + 1\r\nb=2\r\n"))
                .hasMessageContaining("text/plain is not supported");
        assertThatThrownBy(() -> read(ANY, "text/plain", "a=" + "1 + 1 ".repeat(20_000) + "\r\nb=2\r\n"))
                .hasMessageContaining("text/plain is not supported");
        assertThatThrownBy(() -> read(ANY, Posts.URLENCODED, "[{\"name\":\"a\"}]"))
                .hasMessageContaining("must be an object");
    }

    @Test
    void jsonInALegacyEncodingIsReadIfThatIsNamedAndOtherwiseRefusedForItsEncoding() {
        byte[] json = "{\"message\":\"表示ソフト\"}".getBytes(Charset.forName("Shift_JIS"));
        Field message = Field.of("message", "表示ソフト");
        assertThat(read(ANY, "application/json; charset=Shift_JIS", json).kept())
                .containsExactly(message);
        assertThat(read(Posts.form("charset: Shift_JIS"), "application/json", json)
                        .kept())
                .containsExactly(message);
        assertThatThrownBy(() -> read(ANY, "application/json", json)).hasMessageContaining("its encoding is not UTF-8");
    }
}
