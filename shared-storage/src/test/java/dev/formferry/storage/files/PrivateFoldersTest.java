package dev.formferry.storage.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.FileSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrivateFoldersTest {
    @TempDir
    Path scratch;

    @Test
    void theFileStoreMakesItsFolderForItsUserAlone() throws IOException {
        Path uploads = scratch.resolve("site/uploads");
        FileStore.of(new FileSettings(uploads, null))
                .put("2030/file", Files.writeString(scratch.resolve("upload"), "text"));

        assertThat(modeOf(uploads)).isEqualTo("rwx------");
        assertThat(uploads.resolve("2030/file")).hasContent("text");
    }

    @ParameterizedTest
    @CsvSource({"rwxr-xr-x,rwx------", "rwxrwxr-x,rwxrwx---", "rwxr-x---,rwxr-x---", "rwxrwxrwx,rwxrwxrwx"})
    void aFolderThatExistsIsClosedUnlessItIsSharedOnPurpose(String before, String after) throws IOException {
        Files.setPosixFilePermissions(scratch, PosixFilePermissions.fromString(before));
        PrivateFolders.close(PrivateFolders.create(scratch));

        assertThat(modeOf(scratch)).isEqualTo(after);
    }

    @Test
    void theWorkingFolderIsLeftAsItIs() throws IOException {
        String before = modeOf(Path.of("."));
        PrivateFolders.close(Path.of("."));

        assertThat(modeOf(Path.of("."))).isEqualTo(before);
    }

    private static String modeOf(Path folder) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(folder));
    }

    @Test
    void gitIsKeptOutOfANewFolderAndOfOneFromBefore(@TempDir Path site) throws IOException {
        Path earlier = Files.createDirectory(site.resolve("uploads"));
        Path repository = Files.createDirectories(site.resolve("own/.git")).getParent();
        List.of(earlier, repository).forEach(PrivateFolders::close);
        assertThat(PrivateFolders.create(site.resolve("data")).resolve(".gitignore"))
                .hasContent("*");
        assertThat(earlier.resolve(".gitignore")).hasContent("*");
        assertThat(repository.resolve(".gitignore")).doesNotExist();
    }
}
