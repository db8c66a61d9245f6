package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.text.Mailbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

class InheritanceTest {
    private static final String FILE = """
            mail: {driver: inbox}
            defaults:
              to: agency@example.com
              subject: For the agency
              uploads: true
              fields: {email: required}
              labels: {email: Address}
              captcha: {provider: altcha, secret: "${SECRET}"}
              auto-reply: {subject: Thanks, html: reply.html}
            clients:
              bakery:
                defaults: {subject: For the bakery, captcha: {site-key: shop}}
            """;

    @TempDir
    Path folder;

    @BeforeEach
    void writeTheTemplate() throws IOException {
        Files.writeString(folder.resolve("reply.html"), "It costs ${price}");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theNearestSettingWins(boolean inTheFile) throws IOException {
        assertThat(form("{}", inTheFile).mail().subject().source()).isEqualTo("For the agency");
        assertThat(form("{'client': 'bakery'}", inTheFile).mail().subject().source())
                .isEqualTo("For the bakery");
        assertThat(form("{'client': 'bakery', 'subject': 'Own'}", inTheFile)
                        .mail()
                        .subject()
                        .source())
                .isEqualTo("Own");
        assertThat(form("{'uploads': false}", inTheFile).content().uploads()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keysAreInheritedOneByOneExceptListsAndFields(boolean inTheFile) throws IOException {
        FormSettings form = form(
                "{'client': 'bakery', 'to': 'a@example.com', 'fields': {'name': ''}, 'labels': {'name': 'Who'}, 'auto-reply': true}",
                inTheFile);

        assertThat(form.mail().to()).extracting(Mailbox::address).containsExactly("a@example.com");
        assertThat(form.content().fields()).containsOnlyKeys("name");
        assertThat(form.content().labels()).containsOnlyKeys("name", "email");
        assertThat(form.spam().captcha().siteKey()).isEqualTo("shop");
        assertThat(form.spam().captcha().secret().value()).isEqualTo("a${b}");
        assertThat(form.mail().autoReply().html().template().source()).isEqualTo("It costs ${price}\n");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aKeyWithoutAValueInheritsNothing(boolean inTheFile) throws IOException {
        FormSettings form = form("{'captcha': null, 'auto-reply': false}", inTheFile);

        assertThat(form.spam().captcha()).isNull();
        assertThat(form.mail().autoReply()).isNull();
    }

    @Test
    void aMistakeInTheDefaultsIsNamedOnceAtItsOwnLine() {
        assertThatThrownBy(() -> read(FILE.replace("agency@example.com", "nobody") + "forms: {a: {}, b: }", "s"))
                .hasMessageEndingWith("formferry.yml:3: defaults.to: \"nobody\" is not an e-mail address")
                .hasMessageNotContaining("forms.");
    }

    @Test
    void anUnknownClientAndAPersonWithoutARoleOrAnAddressAreMistakes() {
        assertThatThrownBy(() ->
                        read(FILE + "    people: {al@example.com: , bo: reader}\nforms: {a: {client: bakrey}}", "s"))
                .hasMessageContainingAll(
                        "al@example.com: needs a role", "people.bo: is not an e-mail address", "\"bakery\"");
    }

    @Test
    void processesDifferInTheirDefaultsButNotInASecretThatOneOfThemLacks() throws IOException {
        String optional = FILE.replace("${SECRET}", "${SECRET:-none}") + "forms: {a: {}}";

        assertThat(SectionDigests.of(read(optional, "one")))
                .isEqualTo(SectionDigests.of(read(optional, "")))
                .isNotEqualTo(SectionDigests.of(read(optional.replace("For the bakery", "Other"), "one")));
    }

    private FormSettings form(String quoted, boolean inTheFile) throws IOException {
        String json = quoted.replace('\'', '"');
        return inTheFile
                ? read(FILE + "forms: {a: " + json + "}", "a${b}")
                        .config()
                        .forms()
                        .get("a")
                : new FormReader(read(FILE, "a${b}").config(), List.of())
                        .read("a", JsonMapper.shared().readTree(json))
                        .form();
    }

    private ConfigReader.Checked read(String yaml, String secret) throws IOException {
        return new ConfigReader(
                        Files.writeString(folder.resolve("formferry.yml"), yaml), Map.of("SECRET", secret), List.of())
                .read();
    }
}
