package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.model.config.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InheritanceTest {
    @TempDir
    Path folder;

    @Test
    void aFormHasTheTopLevelsZoneAndLanguageUnlessItNamesItsOwn() throws IOException {
        Config config = read("""
                forms:
                  usual: {to: a@example.com, closes: 2030-07-31}
                  own: {to: a@example.com, closes: "2030-07-31 18:00", time-zone: asia/tokyo, language: ja}
                  exact: {to: a@example.com, closes: "2030-07-31T18:00+02:00"}
                mail: {driver: inbox}
                time-zone: Europe/Lisbon
                language: pt
                """);

        assertThat(config.forms().values())
                .extracting(
                        form -> form.admission().closes().toString(),
                        form -> form.language().tag())
                .containsExactly(
                        tuple("2030-07-31T23:00:00Z", "pt"),
                        tuple("2030-07-31T09:00:00Z", "ja"),
                        tuple("2030-07-31T16:00:00Z", "pt"));
        assertThat(config.forms().get("usual").successMessage()).isEqualTo("A sua mensagem foi enviada.");
    }

    @Test
    void aWrongZoneIsNamed() {
        assertThatThrownBy(() -> read("mail: {driver: inbox}\ntime-zone: Lisbon\nforms: {a: {to: a@example.com}}"))
                .hasMessageEndingWith(
                        ":2: time-zone: \"Lisbon\" is not a time zone such as Europe/Lisbon or America/New_York");
    }

    private Config read(String yaml) throws IOException {
        return new ConfigReader(Files.writeString(folder.resolve("formferry.yml"), yaml), Map.of(), List.of())
                .read()
                .config();
    }
}
