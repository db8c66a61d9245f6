package dev.formferry.ingest.admission;

import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.storage.files.DiskSpace;
import dev.formferry.web.proxies.ProxyHeaders;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Bounds what bodies may take of heap and disk before anything has been decided about them. A body that is small and
 * arrives whole takes none of it, so ordinary posts are served whatever the large ones do.
 */
@Component
public final class BodyBudget {
    private static final Logger log = LoggerFactory.getLogger(BodyBudget.class);
    private static final int MIB = 1024 * 1024;

    /** Each unfinished request holds about 100 KiB of the server's buffers. */
    private static final Allowance IN_ALL = new Allowance(1000, 256, 1024L * MIB);

    private static final Allowance PER_CLIENT = new Allowance(600, 32, 512L * MIB);

    /**
     * Text takes up to twenty times its size while it is decoded. This limit admits one largest body and some small
     * ones.
     */
    private static final int PARSED_AT_ONCE = 3 * MIB;

    /** Each request that waits to be parsed holds a thread, and most threads must stay free. */
    private static final int MOST_WAITING = 64;

    /**
     * A waiting body has arrived whole, and a refusal makes the visitor upload it again. So the wait is long enough for
     * a full line of the largest uploads, and ends before the 60 seconds after which nginx gives up.
     */
    private static final Duration PATIENCE = Duration.ofSeconds(45);

    private final Map<String, Usage> clients = new HashMap<>();
    private final Usage all = new Usage();
    private final Semaphore parsing = new Semaphore(PARSED_AT_ONCE, true);
    private final Path spool = Path.of(System.getProperty("java.io.tmpdir"));

    private record Allowance(int bodies, int large, long bytes) {}

    private static final class Usage {
        int bodies;
        int large;
        long bytes;

        void add(int moreBodies, int moreLarge, long moreBytes) {
            bodies += moreBodies;
            large += moreLarge;
            bytes += moreBytes;
        }

        boolean exceeds(Allowance allowance) {
            // One upload may be as large as its form allows.
            return bodies > allowance.bodies || large > allowance.large || (large > 1 && bytes > allowance.bytes);
        }
    }

    /** Opens a share of the budget for a body that has not arrived whole. */
    public Share open(InetAddress client) {
        Share share = new Share(ProxyHeaders.networkOf(client));
        share.take(1, 0, 0);
        return share;
    }

    /** One body's part of the budget. */
    public final class Share implements AutoCloseable {
        private final String client;
        private final Usage own = new Usage();

        private Share(String client) {
            this.client = client;
        }

        /** Counts the body as large, once it no longer fits in memory. */
        public void spool() {
            take(0, 1, 0);
        }

        /** Counts bytes as they arrive, so that a client cannot use up the budget just by declaring a length. */
        public void received(int bytes) {
            boolean anotherMib = (own.bytes + bytes) / MIB > own.bytes / MIB;
            take(0, 0, bytes);
            if (anotherMib && DiskSpace.at(spool).isFull()) {
                log.error("A post was refused because the disk is full at {}.", spool);
                throw Refusal.diskFull();
            }
        }

        private void take(int bodies, int large, long bytes) {
            synchronized (clients) {
                Usage theirs = change(bodies, large, bytes);
                boolean tooMuch = theirs.exceeds(PER_CLIENT);
                if (tooMuch || all.exceeds(IN_ALL)) {
                    change(-bodies, -large, -bytes);
                    throw tooMuch ? Refusal.rateLimited(Duration.ofSeconds(4)) : Refusal.busy();
                }
            }
        }

        private Usage change(int bodies, int large, long bytes) {
            Usage theirs = clients.computeIfAbsent(client, first -> new Usage());
            Stream.of(own, theirs, all).forEach(usage -> usage.add(bodies, large, bytes));
            if (theirs.bodies == 0) {
                clients.remove(client);
            }
            return theirs;
        }

        /** Releases the body's bytes from the budget. The request itself still counts until {@link #close}. */
        public void discard() {
            synchronized (clients) {
                change(0, -own.large, -own.bytes);
            }
        }

        @Override
        public void close() {
            synchronized (clients) {
                change(-own.bodies, -own.large, -own.bytes);
            }
        }
    }

    /** Waits until there is enough memory to parse a body of this size. */
    public Permit parse(long size) {
        int weight = size <= Body.IN_MEMORY ? 0 : (int) Math.min(size, Limits.ENCODED_TEXT_BYTES);
        try {
            if (weight > 0
                    && (parsing.getQueueLength() >= MOST_WAITING
                            || !parsing.tryAcquire(weight, PATIENCE.toMillis(), TimeUnit.MILLISECONDS))) {
                throw Refusal.busy();
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw Refusal.busy();
        }
        return new Permit(weight);
    }

    public final class Permit implements AutoCloseable {
        private int weight;

        private Permit(int weight) {
            this.weight = weight;
        }

        /** Closing a permit a second time has no effect. */
        @Override
        public void close() {
            if (weight > 0) {
                parsing.release(weight);
                weight = 0;
            }
        }
    }
}
