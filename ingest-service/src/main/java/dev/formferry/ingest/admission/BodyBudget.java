package dev.formferry.ingest.admission;

import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.DiskSpace;
import dev.formferry.web.proxies.ProxyHeaders;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Bounds what bodies may take of heap and disk before anything has been decided about them. A body that is small and
 * arrives whole takes none of it, so ordinary posts are served whatever the large ones do. A form gets only its
 * {@link FairShare} of each bound.
 */
@Component
public final class BodyBudget {
    private static final Logger log = LoggerFactory.getLogger(BodyBudget.class);
    private static final int MIB = 1024 * 1024;

    /** Each unfinished request holds about 100 KiB of the server's buffers. */
    private static final Amount IN_ALL = new Amount(1000, 256, 1024L * MIB);

    /** One form's share of this is 600 bodies, 32 large ones and 512 MiB. */
    private static final Amount PER_CLIENT = new Amount(800, 42, 683L * MIB);

    /**
     * Text takes up to twenty times its size while it is decoded. This limit admits one largest body and some small
     * ones.
     */
    private static final int PARSED_AT_ONCE = 3 * MIB;

    /**
     * A waiting body has arrived whole, and a refusal makes the visitor upload it again. So the wait is long. Together
     * with the wait for a thread, it ends before the 60 seconds after which nginx gives up.
     */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Map<String, Pool> clients = new HashMap<>();
    private final Pool all = new Pool(IN_ALL);
    private final FairGate parsing;
    private final Path spool = Path.of(System.getProperty("java.io.tmpdir"));

    BodyBudget(TimeSource time) {
        this.parsing = new FairGate(PARSED_AT_ONCE, PATIENCE, time);
    }

    private record Amount(int bodies, int large, long bytes) {
        static final Amount NONE = new Amount(0, 0, 0);

        Amount plus(Amount more) {
            return new Amount(bodies + more.bodies, large + more.large, bytes + more.bytes);
        }

        Amount negated() {
            return new Amount(-bodies, -large, -bytes);
        }
    }

    private static final class Pool {
        final Amount size;
        final Map<String, Amount> byForm = new HashMap<>();
        Amount held = Amount.NONE;

        Pool(Amount size) {
            this.size = size;
        }

        /** A count is checked only when it grows, so that no upload is cut off because other forms have begun theirs. */
        boolean admits(String form, Amount more) {
            Amount own = byForm.getOrDefault(form, Amount.NONE);
            Amount others = held.plus(own.negated());
            Amount wanted = own.plus(more);
            return (more.bodies == 0 || wanted.bodies <= FairShare.of(size.bodies, others.bodies))
                    && (more.large == 0 || wanted.large <= FairShare.of(size.large, others.large))
                    // One upload may be as large as its form allows.
                    && (wanted.large <= 1 || wanted.bytes <= FairShare.of(size.bytes, others.bytes));
        }

        void add(String form, Amount more) {
            held = held.plus(more);
            byForm.merge(form, more, Amount::plus);
            byForm.remove(form, Amount.NONE);
        }
    }

    /** Opens a share of the budget for a body that has not arrived whole, or that has to wait for a thread. */
    public Share open(String form, InetAddress client) {
        Share share = new Share(form, ProxyHeaders.networkOf(client));
        share.take(new Amount(1, 0, 0));
        return share;
    }

    /** One body's part of the budget. */
    public final class Share implements AutoCloseable {
        private final String form;
        private final String client;
        private Amount own = Amount.NONE;

        private Share(String form, String client) {
            this.form = form;
            this.client = client;
        }

        /** Counts the body as large, once it no longer fits in memory. */
        public void spool() {
            take(new Amount(0, 1, 0));
        }

        /** Counts bytes as they arrive, so that a client cannot use up the budget just by declaring a length. */
        public void received(int bytes) {
            boolean anotherMib = (own.bytes + bytes) / MIB > own.bytes / MIB;
            take(new Amount(0, 0, bytes));
            if (anotherMib && DiskSpace.at(spool).isFull()) {
                log.error("A post was refused because the disk is full at {}.", spool);
                throw Refusal.diskFull();
            }
        }

        private void take(Amount more) {
            synchronized (clients) {
                Pool theirs = clients.get(client);
                if (theirs != null && !theirs.admits(form, more)) {
                    throw Refusal.rateLimited(Duration.ofSeconds(4));
                }
                if (!all.admits(form, more)) {
                    throw Refusal.busy();
                }
                change(more);
            }
        }

        private void change(Amount more) {
            Pool theirs = clients.computeIfAbsent(client, first -> new Pool(PER_CLIENT));
            own = own.plus(more);
            theirs.add(form, more);
            all.add(form, more);
            if (theirs.byForm.isEmpty()) {
                clients.remove(client);
            }
        }

        /** Releases the body's bytes from the budget. The request itself still counts until {@link #close}. */
        public void discard() {
            synchronized (clients) {
                change(new Amount(0, -own.large, -own.bytes));
            }
        }

        @Override
        public void close() {
            synchronized (clients) {
                change(own.negated());
            }
        }
    }

    /** Waits until there is enough memory to parse a body of this size. */
    public FairGate.Permit parse(String form, long size) {
        return parsing.pass(form, Math.min(size, Limits.ENCODED_TEXT_BYTES));
    }
}
