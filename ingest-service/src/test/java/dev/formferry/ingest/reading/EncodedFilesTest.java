package dev.formferry.ingest.reading;

import static dev.formferry.ingest.Posts.ANY;
import static dev.formferry.ingest.Posts.MULTIPART;
import static dev.formferry.ingest.Posts.URLENCODED;
import static dev.formferry.ingest.Posts.part;
import static dev.formferry.ingest.Posts.parts;
import static dev.formferry.ingest.Posts.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.refusal.Violation;
import dev.formferry.ingest.rules.FormValidator;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Digests;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** Files that scripts send as base64. */
class EncodedFilesTest {

    private static final String JSON = "application/json";

    private static final String PNG = "data:image/png;base64,";

    /** A # stands for the picture's base64. The large size takes the way over the disk. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '\'', textBlock = """
            data:image/png;base64,#                                                                            | photo   | photo.png
            data:image/png;codecs="vp8,opus";name=Ray, Kit.png;base64,# | photo | Ray, Kit.png
            image/png;base64,#                                                                                 | photo   | photo.png
            #                                                                                                  | photo   | photo.png
            data:application/octet-stream;name=Zo%C3%AB+1.png;base64,#                                         | photo   | Zoë+1.png
            {"id":"b5","name":"pier.png","type":"image/png","size":1,"metadata":{"crop":{"x":1}},"data":"#"}   | photo   | pier.png
            [{"name":"pier.png","type":"image/png","content":"data:image/png;base64,#"}]                       | photo.0 | pier.png
            """)
    void aValueBecomesAnUploadInEveryEncodingAndSize(String shape, String field, String name) {
        for (int size : List.of(100, 1_200_000)) {
            byte[] picture = picture(size);
            String value = shape.replace("#", Base64.getEncoder().encodeToString(picture));
            String json = "{\"who\":\"Kit\",\"photo\":" + quoted(value) + "}";
            List<Post> posts = List.of(
                    read(ANY, URLENCODED, "who=Kit&photo=" + URLEncoder.encode(value, UTF_8)),
                    read(ANY, MULTIPART, parts(part("name=who", "Kit"), part("name=photo", value))),
                    read(ANY, JSON, json),
                    read(ANY, JSON, json.replace("/", "\\/").replace("+", "\\u002B")),
                    read(ANY, JSON, shape.matches("[{\\[].*") ? "{\"who\":\"Kit\",\"photo\":" + value + "}" : json));
            assertThat(posts).allSatisfy(post -> {
                assertThat(post.kept()).containsExactly(Field.of("who", "Kit"));
                assertThat(post.uploads())
                        .extracting(Upload::field, Upload::name, Upload::type, Upload::sha256)
                        .containsExactly(tuple(field, name, "image/png", sha256(picture)));
            });
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {99, 100, 101, 1_200_000, 1_200_001})
    void everySpellingOfBase64GivesTheSameBytes(int size) {
        byte[] picture = picture(size);
        // Its base64 then ends in a plus, if its length needs no padding.
        picture[size - 1] = 0x3E;
        assertThat(List.of(
                        read(ANY, URLENCODED, "a=" + PNG + Base64.getEncoder().encodeToString(picture)),
                        read(
                                ANY,
                                JSON,
                                "{\"a\":" + quoted(PNG + Base64.getMimeEncoder().encodeToString(picture)) + "}"),
                        read(
                                ANY,
                                JSON,
                                "{\"a\":"
                                        + quoted(PNG
                                                + Base64.getUrlEncoder()
                                                        .withoutPadding()
                                                        .encodeToString(picture)) + "}")))
                .allSatisfy(post ->
                        assertThat(post.uploads()).extracting(Upload::sha256).containsExactly(sha256(picture)));
    }

    @Test
    void whatIsBesideAFileStays() {
        String url = url(100);
        Post post = read(ANY, JSON, """
                {"guests": [{"name": "Kit", "photo": "%1$s"}], "scans": ["%1$s", "%1$s"], "unsigned": "%2$s",
                 "cv": {"filename": "cv.txt", "content": "aGk=", "caption": "Mine"},
                 "survey": %3$s, "note": "<p>See <img src='%1$s'></p>"}""".formatted(url, PNG, quoted("{\"q1\":\"Yes\",\"pad\":\"" + url + "\"}")));
        assertThat(Field.asMap(post.kept()))
                .isEqualTo(Map.of(
                        "guests.0.name",
                        "Kit",
                        "cv.caption",
                        "Mine",
                        "survey.q1",
                        "Yes",
                        "note",
                        "<p>See <img src='note.png'></p>"));
        assertThat(post.uploads())
                .extracting(Upload::name)
                .containsExactly("cv.txt", "photo.png", "scans.png", "scans-2.png", "pad.png", "note.png");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"name\":\"index.html\",\"content\":\"Welcome\"}",
                "{\"name\":\"Kit\",\"data\":\"c29tZSB0b2tlbiB0aGF0IGEgc2VydmVyIGhhcyBtYWRlIHVw\"}",
                "{\"name\":\"a.pdf\",\"size\":9,\"data\":\"da39a3ee5e6b4b0d3255bfef95601890afd80709\"}",
                "My logo data:image/png;base64,iVBORw0KGgoAA does not load",
                "It begins data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAA... and so on",
                "{\"data\": broken",
                "data:text/plain,Hello",
                "What does ;base64, mean in data: addresses?",
                "/9j/ is how it begins, and then it goes on for pages"
            })
    void textThatIsNoFileStaysAsItIs(String value) {
        Post post = read(ANY, URLENCODED, "a=" + URLEncoder.encode(value, UTF_8));
        assertThat(post.kept()).containsExactly(Field.of("a", value));
        assertThat(post.uploads()).isEmpty();
    }

    @Test
    void anObjectThatOnlyLinksToAFileKeepsItsFields() {
        Post post = read(ANY, JSON, """
                {"item": {"id": "A17", "name": "Mug v2.0", "size": "L", "url": "/shop/blue-mug"},
                 "cv": {"name": "cv.pdf", "size": 81234, "url": "/uploads/3f2a9c1e/3f2a9c1e/3f2a9c1e/3f2a9c1e/cv"}}""");
        assertThat(post.kept()).hasSize(7);
        assertThat(post.uploads()).isEmpty();
    }

    @Test
    void theVisitorsWordsAfterAFileOrInItsMetadataStay() {
        Post post = read(ANY, JSON, """
                {"a": "%1$s\\nPlease call me", "b": "%1$s Please call me",
                 "c": {"name": "c.png", "metadata": {"caption": "Left door", "color": null}, "data": "%1$s"}}""".formatted(url(999)));
        assertThat(Field.asMap(post.kept()))
                .isEqualTo(Map.of(
                        "a", "a.png\nPlease call me", "b", "b.png Please call me", "c.metadata.caption", "Left door"));
        assertThat(post.uploads()).extracting(Upload::sha256).hasSize(3).containsOnly(sha256(picture(999)));
    }

    @Test
    void itStaysTextWhereTheFormTakesNoFilesOrAsksForText() {
        String body = "{\"a\":\"" + url(100) + "\"}";
        assertThat(List.of(Posts.form("uploads: false"), Posts.form("uploads: true\nfields: {a: string}")))
                .allSatisfy(form -> assertThat(read(form, JSON, body).kept()).containsExactly(Field.of("a", url(100))));
        assertThatThrownBy(() -> read(Posts.form("uploads: false"), JSON, "{\"a\":\"" + url(300_000) + "\"}"))
                .hasMessageContaining("takes no files");
    }

    @Test
    void theRulesJudgeItsContentAndNotItsClaim() {
        FormSettings form = Posts.form("fields: {cv: 'required|mimes:pdf', photo: 'required|image|max:1'}");
        Post post = read(form, JSON, """
                {"cv": [{"name": "cv.pdf", "type": "application/pdf", "content": "%s"}], "photo": ["%s"]}""".formatted(url(100).replace("image/png", "application/pdf"), url(2000)));
        assertThat(new FormValidator(form).check(post, Instant.EPOCH, form.language()))
                .extracting(Violation::field, Violation::code)
                .containsExactly(tuple("cv", "MIMES"), tuple("photo", "MAX"));
    }

    @Test
    void rulesThatWereWrittenForTheTextStillPass() {
        FormSettings form = Posts.form("""
                uploads: true
                strict: true
                fields: {note: 'required|min:10|max:60', survey: required, scans: required, signature: 'required|min:50'}""");
        String url = url(100);
        Post post = read(form, JSON, """
                {"note": "<p>Hello <img src='%1$s'></p>", "signature": "%1$s", "survey": %2$s, "scans": %3$s}""".formatted(
                        url,
                        quoted("{\"q1\":\"Yes\",\"pad\":\"" + url + "\"}"),
                        quoted("[{\"name\":\"pier.png\",\"content\":\"" + url + "\"}]")));
        assertThat(new FormValidator(form).check(post, Instant.EPOCH, form.language()))
                .isEmpty();
        assertThat(Field.asMap(post.kept()))
                .isEqualTo(Map.of(
                        "note", "<p>Hello <img src='note.png'></p>", "signature", url, "survey", "{\"q1\":\"Yes\"}"));
        assertThat(post.uploads()).extracting(Upload::name).containsExactly("note.png", "pad.png", "pier.png");
    }

    @Test
    void theLimitsOfFilesAndOfTextHold() {
        assertThat(read(ANY, JSON, files(50, 60_000)).uploads()).hasSize(50);
        assertThatThrownBy(() -> read(ANY, JSON, files(201, 100))).hasMessageContaining("too many files");
        assertThatThrownBy(() -> read(ANY, URLENCODED, "a=" + "x".repeat(3_000_000)))
                .hasMessageContaining("256 KiB");
        assertThatThrownBy(() -> read(ANY, URLENCODED, "a=" + "x.".repeat(1_500_000)))
                .hasMessageContaining("256 KiB");
        assertThatThrownBy(() -> read(ANY, URLENCODED, "a=" + PNG + "AAAAA")).hasMessageContaining("is cut off");
    }

    private static String files(int count, int size) {
        return IntStream.range(0, count).mapToObj(n -> quoted(url(size))).collect(joining(",", "{\"a\":[", "]}"));
    }

    private static String url(int size) {
        return PNG + Base64.getEncoder().encodeToString(picture(size));
    }

    private static byte[] picture(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        System.arraycopy(HexFormat.of().parseHex("89504e470d0a1a0a0000000d49484452"), 0, bytes, 0, 16);
        return bytes;
    }

    private static String sha256(byte[] bytes) {
        return HexFormat.of().formatHex(Digests.sha256().digest(bytes));
    }

    private static String quoted(String text) {
        return JsonMapper.shared().writeValueAsString(text);
    }
}
