package dev.formferry.ingest.publishing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.FileSettings;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.testing.MockKafka;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreWatchTest {
    private static final StoredFile UPLOAD = new StoredFile("cv", "cv.pdf", "application/pdf", 100_000, "ab/id-0");

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);

    @TempDir
    Path folder;

    @Test
    void aStoreThatIsGoneIsReportedUntilItTakesAFileAgain() throws IOException {
        StoreWatch watch = failingWatch();
        pass(600, watch);
        assertThat(standing()).singleElement().asString().contains("Posts with files are refused", "uploads");
        assertThat(kafka.log("workers", 0)).hasSize(1);

        Files.createDirectories(folder.resolve("volume"));
        pass(5, watch);
        assertThat(standing()).isEmpty();
        assertThat(folder.resolve("volume/ab")).isEmptyDirectory();
    }

    @Test
    void aRestartEndsItOnlyIfTheStoreWorks() throws IOException {
        pass(1, failingWatch());
        pass(1, watchOn("uploads"));
        assertThat(standing()).hasSize(1);

        Files.createDirectories(folder.resolve("volume"));
        pass(1, watchOn("uploads"));
        assertThat(standing()).isEmpty();
    }

    @Test
    void aProcessThatReachesTheStoreDoesNotHideOneThatCannot() throws IOException {
        StoreWatch failing = failingWatch();
        pass(1, failing);
        StoreWatch working = watchOn("other");
        pass(600, working, failing);
        assertThat(standing()).hasSize(1);
        assertThat(kafka.log("workers", 0)).hasSize(3);
    }

    @Test
    void oneFailedUploadRaisesNothingAndAHealthyStoreIsLeftAlone() {
        StoreWatch watch = watchOn("uploads");
        pass(60, watch);
        assertThat(folder).isEmptyDirectory();
        watch.uploadFailed(UPLOAD);
        pass(60, watch);
        assertThat(kafka.log("workers", 0)).isEmpty();
    }

    @Test
    void aStoreThatStillTakesASmallerFileIsReported() {
        FileStore nearlyFull = (FileStore) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {FileStore.class}, (store, method, arguments) -> {
                    if (method.getName().equals("put") && Files.size((Path) arguments[1]) >= UPLOAD.size()) {
                        throw new IOException("the disk is full");
                    }
                    return null;
                });
        StoreWatch watch = new StoreWatch(nearlyFull, kafka.newTroubles(), time);
        watch.uploadFailed(UPLOAD);
        pass(5, watch);
        assertThat(standing()).singleElement().asString().contains("the disk is full");
    }

    private StoreWatch failingWatch() throws IOException {
        Files.createSymbolicLink(folder.resolve("uploads"), folder.resolve("volume"));
        StoreWatch watch = watchOn("uploads");
        watch.uploadFailed(UPLOAD);
        return watch;
    }

    private StoreWatch watchOn(String name) {
        return new StoreWatch(FileStore.of(new FileSettings(folder.resolve(name), null)), kafka.newTroubles(), time);
    }

    private void pass(int seconds, StoreWatch... watches) {
        for (int second = 0; second < seconds; second++) {
            kafka.updateTables();
            Stream.of(watches).forEach(StoreWatch::report);
            time.advance(Duration.ofSeconds(1));
        }
    }

    private List<String> standing() {
        return kafka.troubles(Trouble.Kind.STORE_DOWN);
    }
}
