package dev.formferry.ingest.reading;

import static dev.formferry.ingest.Posts.ANY;
import static dev.formferry.ingest.Posts.MULTIPART;
import static dev.formferry.ingest.Posts.URLENCODED;
import static dev.formferry.ingest.Posts.part;
import static dev.formferry.ingest.Posts.parts;
import static dev.formferry.ingest.Posts.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.records.Field;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a=Gr%FC%DFe+%80                       |            |           | Grüße €
            a=Gr%FC%DFe+%80                       | ISO-8859-1 |           | Grüße €
            a=Gr%FC%DFe                           | utf-8      |           | Grüße
            a=%CF%F0%E8&_charset_=windows-1251    |            |           | При
            a=%CF%F0%E8&_CHARSET_=koi8-r          | cp1251     |           | При
            a=%93%FA%96%7B%87%40                  |            | Shift_JIS | 日本①
            a=%E6%97%A5                           |            | Shift_JIS | 日
            a=%E9%26%2326085%3B%26%23233%3B       |            |           | é日&#233;
            a=%EF%BB%BF%C2%A0x%0D%0Ay%0Dz%E2%80%8B |           |           | x~y~z
            a=%EF%BF%BD&_charset_=nonsense        |            |           | \uFFFD
            """)
    void textArrivesAsItWasTyped(String body, String declared, String legacy, String expected) {
        Post post = read(
                legacy == null ? ANY : Posts.form("charset: " + legacy),
                URLENCODED + (declared == null ? "" : "; charset=" + declared),
                body);
        assertThat(post.kept()).containsExactly(Field.of("a", expected.replace('~', '\n')));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,application/json",
        "UTF-16LE,application/json; charset=utf-16",
        "UTF-16BE,text/plain",
        "UTF-8,application/x-www-form-urlencoded"
    })
    void aByteOrderMarkIsNotPartOfTheBody(String charset, String type) throws Exception {
        assertThat(read(ANY, type, "\uFEFF {\"a\": \"Köln\"}".getBytes(charset)).kept())
                .containsExactly(Field.of("a", "Köln"));
    }

    @ParameterizedTest
    @CsvSource({"UTF-16LE,utf-16", "UTF-16LE,utf-16le", "UTF-16BE,utf-16be"})
    void utf16WithoutItsMarkIsReadOnlyIfItIsNamed(String charset, String name) throws Exception {
        byte[] json = "{\"a\": \"Köln\"}".getBytes(charset);
        assertThat(read(ANY, "application/json; charset=" + name, json).kept()).containsExactly(Field.of("a", "Köln"));
        assertThatThrownBy(() -> read(ANY, "application/json", json)).hasMessageContaining("UTF-16 without");
        assertThatThrownBy(() -> read(ANY, URLENCODED, "a=1".getBytes(charset))).hasMessageContaining("UTF-16 without");
    }

    @Test
    void jsonIsFlattenedAndKeepsItsDigits() {
        assertThat(Field.asMap(read(ANY, "application/json", """
                {"n": 1.50, "big": 1e999999999, "yes": true, "none": null, "a": {"b": {"c": "x"}}, "list": [1, null], "rows": [{"qty": 2}], "nothing": [], "half": "\\ud83d"}""").kept()))
                .containsExactly(
                        entry("n", "1.50"),
                        entry("big", "1e999999999"),
                        entry("yes", "true"),
                        entry("none", ""),
                        entry("a.b.c", "x"),
                        entry("list", List.of("1", "")),
                        entry("rows.0.qty", "2"),
                        entry("nothing", List.of()),
                        entry("half", "\uFFFD"));
    }

    @Test
    void controlFieldsWorkInAnyCaseAndHoweverOftenTheyCome() {
        Post post = read(
                ANY,
                URLENCODED,
                "_Subject=&_SUBJECT=Hi&_subject=Later&_replyTo=a@example.com&_replyTo=a@example.com&EMAIL=b@example.com&_redirect[]=/done&botcheck=false&_gotcha=&g-recaptcha-response=x");
        assertThat(post.control(Post.SUBJECT)).contains("Hi");
        assertThat(post.replyTo()).contains("a@example.com");
        assertThat(post.control(Post.NEXT)).contains("/done");
        assertThat(post.fillsHoneypot()).isFalse();
        assertThat(post.kept()).containsExactly(Field.of("EMAIL", "b@example.com"));
    }

    @Test
    void aReplyAddressThatIsNoneIsKeptAsText() {
        Post post = read(ANY, URLENCODED, "_replyto=call+me&Email=b@example.com");
        assertThat(post.kept()).extracting(Field::name).containsExactly("_replyto", "Email");
        assertThat(post.replyTo()).contains("b@example.com");
    }

    @Test
    void theTwinOfAConfirmedFieldIsNotKept() {
        assertThat(read(
                                Posts.form("fields: {pin: confirmed}"),
                                URLENCODED,
                                "pin=1&pin_confirmation=1&order_confirmation=2")
                        .kept())
                .extracting(Field::name)
                .containsExactly("pin", "order_confirmation");
    }

    @Test
    void anUntouchedFileInputIsNoFileAndAnEmptyNamedFileIsOne() {
        assertThat(read(
                                ANY,
                                MULTIPART,
                                parts(
                                        part("name=\"a\"; filename=\"\"", ""),
                                        part("name=\"b\"; filename=\"empty.txt\"", ""),
                                        part("name=c; filename=x; filename*=utf-8''R%C3%A9+.txt", "hi")))
                        .uploads())
                .extracting(Upload::field, Upload::name, Upload::size)
                .containsExactly(tuple("b", "empty.txt", 0L), tuple("c", "Ré+.txt", 2L));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            C:\\Users\\me\\Résumé, final.pdf | Résumé, final.pdf
            ../../etc/passwd                 | passwd
            =?utf-8?B?eC5leGU=?=             | =_utf-8_B_eC5leGU=_=
            ..                               | file
            """)
    void fileNamesAreMadeSafe(String sent, String safe) {
        assertThat(Upload.safe(sent)).isEqualTo(safe);
    }

    @Test
    void aFileNameKeepsItsExtensionAndCannotDisguiseIt() {
        assertThat(Upload.safe("a".repeat(500) + ".pdf")).hasSize(94).endsWith("….pdf");
        assertThat(Upload.safe("a\r\n" + Character.toString(0x202E) + "gpj.exe"))
                .isEqualTo("a__gpj.exe");
    }

    @Test
    void eachLimitHoldsExactlyAndIsNamed() {
        assertThat(read(ANY, URLENCODED, "a=1&".repeat(1000)).kept().get(0).values())
                .hasSize(1000);
        assertRefused(URLENCODED, "a=1&".repeat(1001), 413, "1,000 values");
        assertRefused("application/json", "{\"a\":[" + "{},".repeat(1001) + "1]}", 413, "1,000 values");
        assertThat(read(ANY, URLENCODED, "a=" + "x".repeat(256 * 1024 - 1)).kept())
                .hasSize(1);
        assertRefused(URLENCODED, "a=" + "%C3%A9".repeat(128 * 1024), 413, "256 KiB");
        assertThat(read(ANY, "application/json", "{\"a\":".repeat(16) + "1" + "}".repeat(16))
                        .kept())
                .hasSize(1);
        assertRefused("application/json", "{\"a\":".repeat(17) + "1" + "}".repeat(17), 413, "16 levels");
        assertRefused("application/json", "{\"" + " ".repeat(9000) + "a\":[1,1]}", 413, "8 KiB");
        assertThat(read(ANY, MULTIPART, parts(part("name=f; filename=a", "x").repeat(10)))
                        .uploads())
                .hasSize(10);
        assertRefused(MULTIPART, parts(part("name=f; filename=a", "x").repeat(201)), 413, "limit is 50");
    }

    @Test
    void whatCannotBeReadSaysWhy() {
        assertRefused("application/json", "{\"a\": }", 400, "line 1, column 7");
        assertRefused("application/json", "{\"a\": [1", 400, "not valid JSON");
        assertRefused("application/json", "[1]", 400, "must be an object");
        assertRefused("multipart/form-data", "x", 400, "no boundary");
        assertRefused(MULTIPART, part("name=a", "cut off"), 400, "cut off");
        assertRefused("application/xml", "<a/>", 415, "application/xml is not supported");
        assertRefused(URLENCODED + "; charset=klingon", "a=b", 415, "klingon");
    }

    private static void assertRefused(String type, String body, int status, String message) {
        assertThatThrownBy(() -> read(ANY, type, body))
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal -> assertThat(refusal.reason().status()).isEqualTo(status));
    }

    @Test
    void bigEndianJsonUnderTheBareNameIsRefusedWithItsCause() {
        byte[] json = "{\"a\": \"b\"}".getBytes(Charset.forName("UTF-16BE"));

        assertThatThrownBy(() -> read(ANY, "application/json; charset=utf-16", json))
                .hasMessageContaining("UTF-16 without");
    }
}
