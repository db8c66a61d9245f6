package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SectionDigestsTest {
    private static final String FILE = """
            time-zone: "${ZONE:-UTC}"
            mail: {host: "${HOST:-localhost}", from: site@example.com, username: "${USER_NAME:-}", password: "${PASSWORD:-}"}
            relays: {bakery: {host: smtp.bakery.example, from: shop@bakery.example}}
            alerts: {heartbeat-url: "${HEARTBEAT:-}", webhooks: {url: "${ALERTS:-https://example.com/unused}"}}
            kafka: {properties: {sasl.jaas.config: first-secret}}
            forms:
              contact: {to: ["${OWNER}", "${DEPUTY:-}"], templates: {text: mail.txt}}
              orders:
                to: "${OWNER}"
                fields: {email: required|email}
                webhooks: [{url: "https://hooks.example/sales"}]
                captcha: {provider: altcha, secret: first-secret-that-is-long-enough-for-it}
            """;

    @TempDir
    Path folder;

    @Test
    void secretsFoldersDefaultsAndVariablesThatAProcessMayLackMakeNoDifference() throws IOException {
        Map<String, String> all = Map.of(
                "OWNER",
                "owner@example.com",
                "ZONE",
                "Europe/Lisbon",
                "HOST",
                "smtp.example.com",
                "USER_NAME",
                "site",
                "PASSWORD",
                "hunter2",
                "HEARTBEAT",
                "https://beat.example/key",
                "ALERTS",
                "https://chat.example/key",
                "DEPUTY",
                "deputy@example.com",
                "AWS_REGION",
                "eu-west-1");
        String other = FILE.replace("first-secret", "other-secret")
                + "retry: {give-up-after: 5d}\nfiles: {folder: /srv/uploads}";

        assertThat(digests(other, "Hello", all)).isEqualTo(digests(FILE));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "site@; former@; mail",
                "smtp.bakery; mail.bakery; relays.bakery",
                "required|email; email; forms.orders",
                "hooks.example; former.example; forms.orders",
                "example/sales; example/former; forms.orders",
                "\"${DEPUTY:-}\"; a@example.com; forms.contact",
                "mail.txt}; mail.txt}, auto-reply: true; forms.contact",
                "ZONE:-UTC; ZONE:-Europe/Lisbon; time-zone"
            })
    void anEditChangesItsOwnSectionAlone(String before, String after, String section) throws IOException {
        assertThat(changed(digests(FILE.replace(before, after)))).containsExactly(section);
    }

    @Test
    void aTemplatesTextAndAVariableThatEveryProcessNeedsCount() throws IOException {
        assertThat(changed(digests(FILE, "Goodbye", Map.of("OWNER", "owner@example.com"))))
                .containsExactly("forms.contact");
        assertThat(changed(digests(FILE, "Hello", Map.of("OWNER", "former@example.com"))))
                .contains("forms.orders");
    }

    private List<String> changed(Map<String, String> digests) throws IOException {
        Map<String, String> original = digests(FILE);
        return digests.keySet().stream()
                .filter(section -> !digests.get(section).equals(original.get(section)))
                .toList();
    }

    private Map<String, String> digests(String yaml) throws IOException {
        return digests(yaml, "Hello", Map.of("OWNER", "owner@example.com"));
    }

    private Map<String, String> digests(String yaml, String template, Map<String, String> variables)
            throws IOException {
        Path own = Files.createTempDirectory(folder, "machine");
        Files.writeString(own.resolve("mail.txt"), template);
        return SectionDigests.of(
                new ConfigReader(Files.writeString(own.resolve("formferry.yml"), yaml), variables, List.of()).read());
    }
}
