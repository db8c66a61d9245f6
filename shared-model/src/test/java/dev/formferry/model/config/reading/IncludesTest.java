package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.formferry.model.config.FormSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IncludesTest {
    private static final String MAIN =
            "mail: {driver: inbox}\ninclude: [sites/*.yml, '*/*/form.yml']\nforms:\n  own: {to: a@example.com}\n";

    @TempDir
    Path folder;

    private ConfigReader reader;

    @BeforeEach
    void writeTheMainFile() throws IOException {
        reader = new ConfigReader(write("formferry.yml", MAIN), Map.of(), List.of());
    }

    @Test
    void eachSiteBringsItsFormsClientsRelaysAndTemplates() throws IOException {
        Path template = write("sites/thanks.html", "Bread!");
        Path site = write("sites/bakery.yml", """
                relays: {bakery: {driver: inbox}}
                clients: {bakery: {defaults: {relay: bakery}}}
                forms: {orders: {client: bakery, to: b@example.com, templates: {thanks: thanks.html}}}""");
        Path deep = write("sites/florist/form.yml", "forms: {flowers: {to: f@example.com}}");
        Path empty = write("sites/empty.yml", "# Nothing yet");
        write("sites/.draft.yml", "not: [valid");

        FormSettings orders = reader.read().config().forms().get("orders");

        assertThat(orders.mail().relay()).isEqualTo("bakery");
        assertThat(orders.mail().templates().thanks().template().source()).isEqualTo("Bread!");
        assertThat(reader.formNames()).containsExactly("own", "orders", "flowers");
        assertThat(reader.files()).containsExactlyInAnyOrder(reader.file(), site, deep, empty, template);
    }

    @Test
    void aMistakeNamesTheIncludedFileAndItsLine() throws IOException {
        Path broken = write("sites/a.yml", "forms:\n  x: [\n");
        write(
                "sites/b.yml",
                "forms:\n  fine: {to: b@example.com}\n  bad:\n    to: nobody\n  none: {}\n  own: {to: b@example.com}");
        write("sites/c.yml", "\nmail: {driver: inbox}");

        assertThatThrownBy(reader::read)
                .hasMessageContainingAll(
                        "a.yml:3: this is not valid YAML",
                        "b.yml:4: forms.bad.to:",
                        "b.yml:5: forms.none.to: is required",
                        "b.yml:6: forms.own: is given twice. The first is at " + reader.file() + ":4",
                        "c.yml:2: mail: an included file can have only");
        assertThat(reader.files()).contains(broken);
    }

    @Test
    void aPatternMayMatchNothingButANamedFileMustBeThere() throws IOException {
        assertThat(reader.read().config().forms()).containsOnlyKeys("own");

        write("formferry.yml", MAIN.replace("*.yml", "bakery.yml"));
        assertThatThrownBy(reader::read).hasMessageContainingAll("Cannot read", "bakery.yml");
    }

    @Test
    void aFileThatAppearsLaterIsRead() throws IOException {
        try (Live<ConfigReader.Checked> live = Live.of(reader)) {
            write("sites/bakery.yml", "forms: {orders: {to: b@example.com}}");

            await().until(() -> live.get().config().form("orders").isPresent());
        }
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }
}
