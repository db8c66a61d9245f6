package dev.formferry.bench;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** How long a visitor waits, whatever the relay does, and how long the owner does. */
final class Latency {
    private static final int PER_SECOND = 500;
    private static final int POSTS = 5_000;

    private Latency() {}

    static void measure(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        try (SlowRelay relay = new SlowRelay(sink)) {
            Product product = new Product(rig, relay.port, 16);
            product.start("serve");
            long total = Visitors.flatOut(product.port, Throughput.ROUND.multipliedBy(2))
                    .accepted();
            sink.awaitExactly(total);
            total += Visitors.steadily(product.port, PER_SECOND, 4 * POSTS).accepted();
            for (String mood : List.of("fast", "slow", "down")) {
                relay.delayMillis = mood.equals("slow") ? 1000 : 0;
                relay.down = mood.equals("down");
                List<Double> rounds = new ArrayList<>();
                for (int round = 0; round < Throughput.MEASURED; round++) {
                    rounds.add(Report.percentile(
                            Visitors.steadily(product.port, PER_SECOND, POSTS).millis(), 99));
                }
                report.add("p99 answer time at 500 posts/s, relay " + mood, rounds, " ms");
                relay.delayMillis = 0;
                relay.down = false;
                total += (long) POSTS * Throughput.MEASURED;
                sink.awaitExactly(total);
            }
            report.add("Post to mail on an idle system", postToMail(product, relay), " ms");
        }
    }

    private static List<Double> postToMail(Product product, SlowRelay relay) throws Exception {
        List<Double> millis = new ArrayList<>();
        for (int post = 0; post < 51; post++) {
            Thread.sleep(230);
            relay.arrivals.clear();
            long start = Visitors.flatOut(product.port, 1).started();
            millis.add((requireNonNull(relay.arrivals.poll(1, TimeUnit.MINUTES), "The mail is missing") - start) / 1e6);
        }
        return millis;
    }
}
