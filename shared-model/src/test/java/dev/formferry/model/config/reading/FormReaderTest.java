package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class FormReaderTest {
    @TempDir
    Path folder;

    private Config file(String forms) throws IOException {
        return new ConfigReader(
                        Files.writeString(
                                folder.resolve("formferry.yml"),
                                "time-zone: Europe/Lisbon\nmail: {driver: inbox}\n" + forms),
                        Map.of("HOME", "/home"),
                        List.of())
                .read()
                .config();
    }

    private FormReader.Checked read(String name, String json) throws IOException {
        return new FormReader(file(""), List.of())
                .read(name, JsonMapper.shared().readTree(json));
    }

    @Test
    void everyKindOfSettingComesBackAsItWentIn() throws IOException {
        String json = """
                {"time-zone":"Asia/Tokyo","language":"de","title":"Preis $${x}: ✓ 😀\\u0007","to":["\\"Doe, J\\" <j@example.com>"],
                 "routes":[{"when":{"topic":["no"]},"to":["s@example.com"]}],"auto-reply":{"per-day":2,"message":"Hi\\n{{name}}"},
                 "webhooks":[{"url":"https://example.com/h","secret":"c2VjcmV0c2VjcmV0c2VjcmV0c2VjcmV0","format":"slack","timeout":"90s"}],
                 "retention":"30d","auth":"token","origins":["https://*.example.com"],"enabled":false,"closes":"2030-01-01T00:00:00Z",
                 "charset":"Shift_JIS","blocked":{"words":["null"]},"rate-limit":"5/15m","upload-limit":"1500KiB",
                 "captcha":{"provider":"recaptcha-v3","secret":"s","min-score":0.7},
                 "fields":{"a":"required|max:3","b":["regex:/a|b/"],"c":""},"viewers":["v@example.com"],"spam-filter":false}""";
        FormReader.Checked checked = read("full", json);
        assertThat(checked.mistakes()).isEmpty();
        JsonNode written = new FormWriter(file("")).write(checked.form());
        assertThat(written).isEqualTo(JsonMapper.shared().readTree(json));

        ((ObjectNode) written).put("title", "Preis $${x}: ✓ 😀");
        Config pasted = file(FormWriter.yaml("full", written));
        assertThat(new FormWriter(pasted).write(pasted.forms().get("full"))).isEqualTo(written);
    }

    @Test
    void whatTheConsoleHasHiddenCannotBePastedAsItIs() {
        assertThatThrownBy(
                        () -> file(
                                "forms: {a: {captcha: {provider: turnstile, secret: (hidden)}, webhooks: {url: 'https://example.com/(hidden-abc123)'}}}"))
                .hasMessageContainingAll("captcha.secret", "webhooks[0].url");
    }

    @Test
    void itInheritsFromTheFileAndWritesOnlyWhatWasSet() throws IOException {
        FormSettings form =
                read("plain", "{\"to\": \"a@example.com\", \"title\": null}").form();
        assertThat(form.timeZone()).hasToString("Europe/Lisbon");
        assertThat(new FormWriter(file("")).write(form)).hasToString("{\"to\":[\"a@example.com\"]}");
    }

    @Test
    void everyMistakeIsNamedAndNeitherEnvironmentNorDiskIsReached() throws IOException {
        FormReader.Checked checked = read("a/b", """
                {"to": ["a@example.com", "nobody"], "title": "${HOME:-x}", "tittle": 1, "templates": {"text": "formferry.yml"},
                 "auto-reply": {"html": "/etc/hostname", "per-day": 99}}""");
        assertThat(checked.form()).isNull();
        assertThat(checked.mistakes())
                .containsOnlyKeys(
                        "", "to[1]", "title", "tittle", "templates.text", "auto-reply.html", "auto-reply.per-day");
        assertThat(checked.mistakes().toString()).contains("cannot read the environment", "cannot name a file");
    }

    /** Kafka keeps this digest of each of the file's forms. With another one, a form that comes back would start empty. */
    @Test
    void theDigestOfAFormWithEverySettingStaysAsItIsStored() throws IOException {
        FormReader.Checked checked = read("full", """
            {"time-zone": "Asia/Tokyo", "language": "de", "title": "Jobs", "to": "a@example.com", "cc": "c@example.com",
             "bcc": "d@example.com", "from": "f@example.com", "reply-field": "mail", "auto-reply": {"per-day": 1},
             "routes": {"when": {"topic": "a"}, "to": "r@example.com"}, "webhooks": {"url": "https://example.com/h"},
             "retention": "30d", "subject": "Hello", "origins": "https://example.com", "redirect": "https://example.com/t",
             "success-message": "Done", "closed-message": "Shut", "button": "Go", "hosted": true, "enabled": false,
             "closes": "2030-01-01T18:00", "charset": "Shift_JIS", "honeypot": "fax", "blocked": {"words": "casino"},
             "rate-limit": "5/15m", "captcha": {"provider": "turnstile", "secret": "s", "site-key": "k"}, "uploads": true,
             "upload-limit": "1MiB", "upload-count": 3, "strict": true, "fields": {"mail": "required", "topic": ""},
             "labels": {"mail": "Mail"}, "messages": {"mail.required": "Say"}, "viewers": "v@example.com", "spam-filter": false,
             "pages": "https://example.com/p", "keep-ip": true, "akismet": {"key": "k", "site": "https://example.com"},
             "spam-link": false, "auto-submitted": false}""");
        FormReader.Checked unmailed = read("rest", """
            {"store-only": true, "retention": "30d", "auth": "token", "origins": "https://example.com", "title": "Log"}""");

        assertThat(checked.mistakes()).isEmpty();
        assertThat(Stream.of(checked, unmailed).map(one -> one.form()).map(new FormWriter(file(""))::digest))
                .containsExactly("wehtv0a3ff0sfn06fy8wayca", "t4a6c54c58y8qdnsq0g31j69");
    }
}
