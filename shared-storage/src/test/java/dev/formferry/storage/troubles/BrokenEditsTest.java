package dev.formferry.storage.troubles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.config.reading.Live;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BrokenEditsTest {
    private static final String GOOD = "mail: {driver: inbox}\n";

    private final MockKafka kafka = new MockKafka(new SettableTime());

    @Test
    void aBrokenFileIsReportedUntilItIsMended(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("formferry.yml"), GOOD);
        try (Live<ConfigReader.Checked> live = Live.of(new ConfigReader(file, Map.of(), List.of()))) {
            live.watch(new BrokenEdits("the configuration", kafka.newTroubles(), () -> true)::report);
            Files.writeString(file, GOOD + "langauge: de");
            await().untilAsserted(() ->
                    assertThat(standing()).singleElement().asString().contains("formferry.yml:2", "\"language\""));
            Files.writeString(file, GOOD + "language: de");
            await().until(() -> standing().isEmpty());
        }
    }

    @Test
    void aGoodFileWritesNothing() {
        new Role().look(Optional.empty());
        assertThat(kafka.log("workers", 0)).isEmpty();
    }

    @Test
    void aStartWithAMendedFileEndsWhatAStoppedProcessLeft() {
        new Role().look(Optional.of("A mistake."));
        new Role().look(Optional.empty());
        assertThat(standing()).isEmpty();
    }

    @Test
    void aProcessWithAGoodCopyDoesNotHideAnothersBrokenCopy() {
        Role broken = new Role();
        Role brokenOtherwise = new Role();
        Role good = new Role();
        for (int second = 0; second < 10; second++) {
            broken.look(Optional.of("A mistake."));
            brokenOtherwise.look(Optional.of("Another mistake."));
            good.look(Optional.empty());
        }
        assertThat(standing()).hasSize(1);
        assertThat(kafka.log("workers", 0))
                .as("the processes do not keep contradicting each other")
                .hasSize(4);
    }

    private List<String> standing() {
        return kafka.troubles(Trouble.Kind.CONFIG_BROKEN);
    }

    private final class Role {

        private final BrokenEdits edits = new BrokenEdits("the configuration", kafka.newTroubles(), () -> true);

        void look(Optional<String> mistakes) {
            kafka.updateTables();
            edits.report(mistakes);
        }
    }
}
