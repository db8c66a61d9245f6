package dev.formferry.ingest.publishing;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.model.Problem;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.troubles.StandingTroubles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Reports a file store that takes no uploads. A trial file, stored and deleted, shows that it is down and later that it is back. */
@Component
public final class StoreWatch implements Reporter {
    private static final Logger log = LoggerFactory.getLogger(StoreWatch.class);

    /** The trial that is used when this process has not seen an upload fail itself. */
    private static final Trial SMALL = new Trial("trial", 1024);

    private static final Duration WHILE_FAILING = Duration.ofSeconds(3);

    /** The store may be gone for one process alone. That process raises the trouble again when another ends it. */
    private static final Duration WHILE_OTHERS_FAIL = Duration.ofMinutes(30);

    private final FileStore files;
    private final StandingTroubles troubles;
    private final Stopwatch sinceTrial;
    private final AtomicReference<@Nullable Trial> suspicion = new AtomicReference<>();

    private record Trial(String key, long size) {}

    StoreWatch(FileStore files, StandingTroubles troubles, TimeSource time) {
        this.files = files;
        this.troubles = troubles;
        this.sinceTrial = time.overdueStopwatch();
    }

    /**
     * One upload may fail by chance, so this only schedules a trial. The trial file has the upload's size, since a
     * nearly full disk still takes a small file.
     */
    void uploadFailed(StoredFile upload) {
        suspicion.set(new Trial(upload.key().replaceFirst("[^/]*$", SMALL.key), upload.size()));
    }

    @Override
    public void report() {
        boolean stands = troubles.textOf(Trouble.Kind.STORE_DOWN, "").isPresent();
        Trial suspect = suspicion.get();
        boolean due =
                suspect != null ? sinceTrial.hasRun(WHILE_FAILING) : stands && sinceTrial.hasRun(WHILE_OTHERS_FAIL);
        if (!due) {
            return;
        }
        Optional<String> found = tryTheStore(requireNonNullElse(suspect, SMALL));
        sinceTrial.restart();
        // A standing trouble keeps its first text, since a store's error message differs from try to try.
        if (found.isEmpty() || !stands) {
            troubles.set(
                    Trouble.Kind.STORE_DOWN,
                    "",
                    found.map(reason -> "Posts with files are refused, because the file store fails: " + reason + "."));
        }
        if (found.isEmpty()) {
            suspicion.compareAndSet(suspect, null);
        }
    }

    private Optional<String> tryTheStore(Trial trial) {
        try {
            Path content = Files.createTempFile("formferry-", ".upload");
            try (RandomAccessFile zeros = new RandomAccessFile(content.toFile(), "rw")) {
                zeros.setLength(trial.size);
                files.put(trial.key, content);
            } finally {
                Files.delete(content);
            }
        } catch (IOException refused) {
            return Optional.of(Problem.reason(refused));
        }
        try {
            files.delete(trial.key);
        } catch (IOException refused) {
            log.debug("The trial file stays in the store.", refused);
        }
        return Optional.empty();
    }
}
