package dev.formferry.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;

/** How fast a backlog goes. */
final class Draining {
    private static final int CONNECTIONS = 16;
    private static final int RELAY_MILLIS = 100;

    private Draining() {}

    static void withMoreWorkers(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        try (SlowRelay relay = new SlowRelay(sink)) {
            Product product = new Product(rig, relay.port, CONNECTIONS);
            product.start("broker");
            product.start("ingest");
            long total = Visitors.flatOut(product.port, 120_000).accepted();
            relay.delayMillis = RELAY_MILLIS;
            int running = 0;
            for (int workers : List.of(1, 2, 4)) {
                for (; running < workers; running++) {
                    product.start("worker");
                }
                rate(sink, Throughput.ROUND.multipliedBy(workers));
                double ideal = workers * CONNECTIONS * 1000.0 / RELAY_MILLIS;
                List<Double> rounds = new ArrayList<>();
                for (int round = 0; round < Throughput.MEASURED; round++) {
                    rounds.add(100 * rate(sink, Duration.ofSeconds(5)) / ideal);
                }
                report.add(
                        "Relay at 100 ms a mail, workers: " + workers + ", share of " + (int) ideal + "/s",
                        rounds,
                        "%");
            }
            relay.delayMillis = 0;
            sink.awaitExactly(total);
        }
    }

    static void withLargerBacklog(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        measureBacklogs(new Product(rig, sink.port, CONNECTIONS), sink, number -> "contact", "", report);
    }

    /** One worker for both, held back by a relay that is down, so that each is measured on the same warm JVM. */
    static void measureBacklogs(Product product, Sink sink, LongFunction<String> forms, String where, Report report)
            throws Exception {
        product.start("broker");
        product.start("ingest");
        Product.Role worker = product.start("worker");
        long total = Visitors.flatOut(product.port, forms, 100_000).accepted();
        sink.awaitExactly(total);
        for (int backlog : List.of(100_000, 1_000_000)) {
            product.useRelay(Rig.port());
            Thread.sleep(3000);
            Visitors.flatOut(product.port, forms, backlog);
            String name = String.format(Locale.ROOT, "Backlog of %,d%s, ", backlog, where);
            report.add(name + "worker's live heap", product.liveHeapMegabytes(worker), " MB");
            product.useRelay(sink.port);
            sink.awaitAtLeast(total + 1);
            long start = System.nanoTime();
            total += backlog;
            sink.awaitExactly(total);
            report.add(name + "drained", backlog / Rig.secondsSince(start), "/s");
            report.add(name + "live heap just after", product.liveHeapMegabytes(worker), " MB");
        }
    }

    private static double rate(Sink sink, Duration time) throws Exception {
        long before = sink.count();
        long start = System.nanoTime();
        Thread.sleep(time.toMillis());
        return (sink.count() - before) / Rig.secondsSince(start);
    }
}
