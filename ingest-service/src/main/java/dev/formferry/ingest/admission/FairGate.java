package dev.formferry.ingest.admission;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Lets only so many bytes of large posts through at a time. A post waits in its form's own line first, so the line that
 * all forms share holds little of any one form.
 */
public final class FairGate {
    private final int bytes;
    private final Duration patience;
    private final TimeSource time;
    private final Semaphore shared;
    private final LoadingCache<String, Semaphore> byForm;

    public FairGate(int bytes, Duration patience, TimeSource time) {
        this.bytes = bytes;
        this.patience = patience;
        this.time = time;
        this.shared = new Semaphore(bytes, true);
        this.byForm =
                Caffeine.newBuilder().weakValues().executor(Runnable::run).build(form -> new Semaphore(bytes, true));
    }

    /** A small post passes at once. A large one waits for room, and is refused if none comes. */
    public Permit pass(String form, long size) {
        Permit permit = new Permit((int) Math.min(size, bytes));
        if (size <= Body.IN_MEMORY) {
            return permit;
        }
        Stopwatch waited = time.stopwatch();
        try {
            if (permit.take(byForm.get(form), patience) && permit.take(shared, patience.minus(waited.elapsed()))) {
                return permit;
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
        permit.close();
        throw Refusal.busy();
    }

    public static final class Permit implements AutoCloseable {
        private final int weight;
        private final List<Semaphore> taken = new ArrayList<>();

        private Permit(int weight) {
            this.weight = weight;
        }

        private boolean take(Semaphore line, Duration patience) throws InterruptedException {
            return line.tryAcquire(weight, patience.toMillis(), TimeUnit.MILLISECONDS) && taken.add(line);
        }

        /** Closing a permit a second time has no effect. */
        @Override
        public void close() {
            taken.forEach(line -> line.release(weight));
            taken.clear();
        }
    }
}
