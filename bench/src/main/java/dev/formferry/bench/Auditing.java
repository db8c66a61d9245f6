package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.apache.commons.io.IOUtils;

/** What the audit costs after a short history and after a long one. */
final class Auditing {
    private static final List<Integer> SIZES = List.of(100_000, 1_000_000);
    private static final int NEW_POSTS = 10_000;

    /** Far less than the ids of a million submissions would take. */
    private static final String SMALL_HEAP = "-XX:+UseSerialGC -Xmx96m";

    /** Longer than the audit's interval, so that a round has ended in between. */
    private static final Duration A_ROUND = Duration.ofSeconds(25);

    private Auditing() {}

    static void measure(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, 16);
        product.start("broker");
        product.start("ingest");
        long sent = 0;
        try (Past past = new Past(product.kafka(), Collections.max(SIZES))) {
            for (int size : SIZES) {
                past.growTo(size);
                past.commitAsFinished();
                String name = String.format(Locale.ROOT, "Audit of %,d, ", size);

                long start = System.nanoTime();
                String counts = product.run("audit", SMALL_HEAP);
                report.add(name + "the command", Rig.secondsSince(start), " s");
                if (!counts.contains(String.format(Locale.ROOT, "Finished  %,d", size + sent))) {
                    throw new IllegalStateException("The audit is not whole: " + counts);
                }

                Product.Role worker = product.start("worker", SMALL_HEAP);
                double history = secondsOnceQuiet(worker);
                report.add(name + "the worker's first pass", history, " s");
                report.add(name + "the worker's live heap", product.liveHeapMegabytes(worker), " MB");
                sent += Visitors.flatOut(product.port, NEW_POSTS).accepted();
                sink.awaitExactly(sent);
                double after = secondsOnceQuiet(worker);
                report.add(name + String.format(Locale.ROOT, "%,d new posts", NEW_POSTS), after - history, " s");
                Rig.stop(worker.process());
            }
        }
    }

    /** The time that all rounds have taken, once a round has had next to nothing to do. */
    private static double secondsOnceQuiet(Product.Role worker) throws Exception {
        double before = metric(worker, "sum");
        while (true) {
            double rounds = metric(worker, "count");
            Thread.sleep(A_ROUND.toMillis());
            double now = metric(worker, "sum");
            if (metric(worker, "count") > rounds && now - before < 0.3) {
                return before;
            }
            before = now;
        }
    }

    private static double metric(Product.Role worker, String part) throws Exception {
        URI metrics = URI.create("http://127.0.0.1:" + worker.opsPort() + "/actuator/prometheus");
        return IOUtils.toString(metrics, UTF_8)
                .lines()
                .filter(line -> line.startsWith("formferry_audit_seconds_" + part))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }
}
