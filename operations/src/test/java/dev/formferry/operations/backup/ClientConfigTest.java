package dev.formferry.operations.backup;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.config.reading.FormWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientConfigTest {
    private static final String FILE = """
            mail: {from: agency@example.com, host: agency.example, username: agency, password: AGENCY}
            relays:
              bakery: {from: shop@example.com, host: h, username: u, password: AGENCY}
              clinic: {driver: inbox}
            admins: [agency@example.com]
            time-zone: Europe/Berlin
            defaults:
              uploads: true
              captcha: {provider: altcha, secret: AGENCY}
              webhooks: {url: 'https://chat.example/AGENCY', format: slack}
              auto-reply: {subject: Thanks, per-day: 1}
            clients:
              bakery: {title: 'The $${Bakery}', defaults: {relay: bakery, akismet: {key: AGENCY, site: 'https://b.example'}}, people: {bo@example.com: manager}}
              clinic: {people: {cy@clinic.example: reader}}
            forms:
              orders: {client: bakery, to: b@example.com, uploads: false, captcha: , auto-reply: {per-day: 3}, templates: {text: mail.txt}}
              visits: {client: clinic, to: c@clinic.example}
            """;

    @TempDir
    Path folder;

    @Test
    void theClientsFormsReadAsTheyDidAndNoSecretOrOtherClientIsInTheText() throws IOException {
        Files.writeString(folder.resolve("mail.txt"), "It costs ${{price}}");
        Config file = read(FILE, Map.of());

        ClientConfig own = new ClientConfig("bakery", file, file);

        assertThat(own.yaml()).doesNotContainIgnoringCase("agency", "clinic", "visits");
        Files.delete(folder.resolve("mail.txt"));
        Config moved = read(
                own.yaml(),
                own.variables().stream()
                        .collect(toMap(
                                name -> name,
                                name -> name.endsWith("URL") ? "https://chat.example/AGENCY" : "AGENCY")));
        assertThat(new FormWriter(moved, true).write(moved.forms().get("orders")))
                .isEqualTo(new FormWriter(file, true).write(file.forms().get("orders")));
        assertThat(moved.defaultsOf("bakery")).isEqualTo(file.defaultsOf("bakery"));
        assertThat(moved.clients()).isEqualTo(Map.of("bakery", file.clients().get("bakery")));
    }

    private Config read(String yaml, Map<String, String> environment) throws IOException {
        return new ConfigReader(Files.writeString(folder.resolve("formferry.yml"), yaml), environment, List.of())
                .read()
                .config();
    }
}
