package dev.formferry.operations.backup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScratchTest {
    @TempDir
    Path folder;

    @Test
    void whatAKilledBackupLeftIsRemovedAndNothingElse() throws IOException {
        Path killed = Files.createDirectory(folder.resolve(".formferry-backup-1"));
        Files.createFile(killed.resolve("lock"));
        Files.createFile(killed.resolve("1.partial"));
        Path ofAnEarlierRelease = Files.createFile(folder.resolve(".monday.tar.gz1234567890123456789.partial"));
        Path anothers = Files.createFile(folder.resolve(".download.partial"));

        try (Scratch running = new Scratch(folder.resolve("tuesday.tar.gz"))) {
            Path underWay = running.newFile();
            new Scratch(folder.resolve("wednesday.tar.gz")).close();
            assertThat(underWay).exists();
            assertThat(List.of(killed, ofAnEarlierRelease)).noneMatch(Files::exists);
        }
        assertThat(folder.toFile().listFiles()).containsExactly(anothers.toFile());
    }
}
