package dev.formferry.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** How long a visitor waits, whatever the relay does, and how long the owner does. If the variable {@code BESIDE} names another checkout, the two builds take turns. */
final class Latency implements AutoCloseable {
    private static final int PER_SECOND = 500;
    private static final int WARMING_SECONDS = 20;
    private static final int FAST_TURNS = 2;

    /** A minute, in which the audit and the index each take their usual share. */
    private static final int FAST_SECONDS = 60;

    private static final int OTHER_SECONDS = 30;

    private final String suffix;
    private final Sink sink;
    private final SlowRelay relay;
    private final Product product;
    private final Product.Role serve;
    private long total;

    private Latency(String suffix, Path checkout, Rig rig) throws Exception {
        this.suffix = suffix;
        sink = new Sink(rig);
        relay = new SlowRelay(sink);
        product = new Product(checkout, rig, relay.port, 16);
        serve = product.start("serve");
        total = Visitors.flatOut(product.port, Throughput.ROUND.multipliedBy(2)).accepted();
        rest();
    }

    static void measure(Rig rig, Report report) throws Exception {
        String beside = System.getenv("BESIDE");
        try (Rig second = new Rig();
                Latency other = beside == null ? null : new Latency(" in the other build", Path.of(beside), second);
                Latency own = new Latency("", Path.of(""), rig)) {
            List<Latency> builds = other == null ? List.of(own) : List.of(other, own);
            for (String mood : List.of("fast", "slow", "down")) {
                Map<Latency, List<Double>> answers = new LinkedHashMap<>();
                for (int turn = 0; turn < (mood.equals("fast") ? FAST_TURNS : 1); turn++) {
                    for (Latency build : builds) {
                        answers.computeIfAbsent(build, first -> new ArrayList<>())
                                .addAll(build.takeTurn(mood));
                    }
                }
                String figure = "p99 answer time at 500 posts/s, relay " + mood;
                answers.forEach((build, all) -> report.add(figure + build.suffix, Report.percentile(all, 99), " ms"));
            }
            report.add("Post to mail on an idle system", own.postToMail(), " ms");
        }
    }

    /** Returns every answer's time. A median of short rounds would hide the few in which the whole heap is collected. */
    private List<Double> takeTurn(String mood) throws Exception {
        relay.delayMillis = mood.equals("slow") ? 1000 : 0;
        relay.down = mood.equals("down");
        boolean fast = mood.equals("fast");
        if (fast) {
            total += Visitors.steadily(product.port, PER_SECOND, PER_SECOND * WARMING_SECONDS)
                    .accepted();
        }
        Visitors.Result result =
                Visitors.steadily(product.port, PER_SECOND, (long) PER_SECOND * (fast ? FAST_SECONDS : OTHER_SECONDS));
        total += result.accepted();
        relay.delayMillis = 0;
        relay.down = false;
        rest();
        return result.millis();
    }

    /** Waits for the mail and then for the index, whose work would otherwise fall into the other build's turn. */
    private void rest() throws Exception {
        sink.awaitExactly(total);
        Rig.waitUntil("serve to rest", Duration.ofMinutes(5), () -> {
            Duration before = serve.processorTime();
            Thread.sleep(2_000);
            return serve.processorTime().minus(before).toMillis() < 400;
        });
    }

    @Override
    public void close() throws IOException {
        relay.close();
    }

    private List<Double> postToMail() throws Exception {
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
