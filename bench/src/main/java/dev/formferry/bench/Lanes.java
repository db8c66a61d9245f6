package dev.formferry.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What one form's backlog, or one client's relay, costs the others. */
final class Lanes {

    private static final int CONNECTIONS = 16;
    private static final int RELAY_MILLIS = 100;
    private static final int QUIET_POSTS = 9;
    private static final int FORMS = 2_000;
    private static final int RELAYS = 50;

    private Lanes() {}

    /** The relay takes 160 mails a second, so the flood's backlog hardly changes while the quiet form is measured. */
    static void behindAFlood(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        try (SlowRelay relay = new SlowRelay(sink)) {
            Product product = new Product(rig, relay.port, CONNECTIONS);
            product.addToFile("  quiet: {to: " + SlowRelay.WATCHED + ", rate-limit: none}");
            product.start("broker");
            product.start("ingest");
            Product.Role worker = product.start("worker");
            long total = Visitors.flatOut(product.port, 20_000).accepted();
            for (int backlog : List.of(1_000, 100_000)) {
                relay.delayMillis = 0;
                sink.awaitExactly(total);
                relay.delayMillis = RELAY_MILLIS;
                List<Double> passed = new ArrayList<>();
                List<Double> millis = new ArrayList<>();
                for (int post = 0; post < QUIET_POSTS; post++) {
                    total += Visitors.flatOut(product.port, Math.max(1, backlog - (total - sink.count())))
                                    .accepted()
                            + 1;
                    long posted = postToTheQuietForm(product);
                    long arrived = relay.awaitWatched();
                    passed.add((double) relay.arrivalsBetween(posted, arrived));
                    millis.add((arrived - posted) / 1e6);
                }
                String name = String.format(Locale.ROOT, "Quiet form behind %,d, ", backlog);
                report.add(name + "mails that went before its mail", passed, "");
                report.add(name + "from its answer to its mail", millis, " ms");
            }

            Rig.stop(worker.process());
            postToTheQuietForm(product);
            long stopped = System.nanoTime();
            product.start("worker");
            long arrived = relay.awaitWatched();
            report.add(
                    "Quiet form behind 100,000 after a restart, mails that went before its mail",
                    (double) relay.arrivalsBetween(stopped, arrived),
                    "");
            report.add(
                    "Quiet form behind 100,000 after a restart, from the worker's start to its mail",
                    (arrived - stopped) / 1e9,
                    " s");
            relay.delayMillis = 0;
            sink.awaitExactly(total + 1);
        }
    }

    /** Each relay has sent one mail, and then has had nothing to do for longer than a sender waits. */
    static void withIdleRelays(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, CONNECTIONS);
        product.start("broker");
        product.start("ingest");
        Product.Role worker = product.start("worker");
        sink.awaitExactly(Visitors.flatOut(product.port, RELAYS).accepted());
        measureIdle("One idle relay, ", product, worker, sink, report);

        product.addToFile(lines(RELAYS, "  form%1$d: {to: owner@example.test, relay: relay%1$d}") + "relays:\n"
                + lines(
                        RELAYS,
                        "  relay%d: {from: forms@example.test, host: 127.0.0.1, security: none, port: " + sink.port
                                + "}"));
        Thread.sleep(5000);
        Visitors.flatOut(product.port, number -> "form" + number, RELAYS);
        sink.awaitExactly(2 * RELAYS);
        measureIdle((RELAYS + 1) + " idle relays, ", product, worker, sink, report);
    }

    static void withManyForms(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, CONNECTIONS);
        product.addToFile(lines(FORMS, "  form%d: {to: owner@example.test, rate-limit: none}"));
        Random random = new Random(1);
        Draining.measureBacklogs(product, sink, number -> "form" + random.nextInt(FORMS), " in 2,000 forms", report);
    }

    private static void measureIdle(String name, Product product, Product.Role worker, Sink sink, Report report)
            throws Exception {
        Thread.sleep(60_000);
        try (Stream<Path> threads =
                Files.list(Path.of("/proc/" + worker.process().pid() + "/task"))) {
            report.add(name + "worker's threads", (double) threads.count(), "");
        }
        report.add(name + "connections", (double) sink.connections(), "");
        report.add(name + "worker's live heap", product.liveHeapMegabytes(worker), " MB");
    }

    /** Returns when the post was answered. */
    private static long postToTheQuietForm(Product product) throws IOException {
        Visitors.flatOut(product.port, number -> "quiet", 1);
        return System.nanoTime();
    }

    private static String lines(int count, String pattern) {
        return IntStream.range(0, count)
                .mapToObj(number -> String.format(Locale.ROOT, pattern, number) + "\n")
                .collect(joining());
    }
}
