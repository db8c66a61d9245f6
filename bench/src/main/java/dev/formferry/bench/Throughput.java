package dev.formferry.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Posts per second, flat out. Every contender gets the same rounds, and the first ones only warm it up. */
final class Throughput {
    static final int WARM_UP = 4;
    static final int MEASURED = 3;
    static final Duration ROUND = Duration.ofSeconds(10);

    private Throughput() {}

    static void delivered(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, 16);
        Product.Role serve = product.start("serve");
        List<Double> rates = deliveredRates(product.port, sink);
        report.add("Formferry `serve`, delivered", measured(rates), "/s", Report.LARAVEL, Report.POSTFIX);
        report.add(
                "The same in its first round, on a cold JVM",
                rates.subList(0, 1),
                "/s",
                Report.LARAVEL,
                Report.POSTFIX);
        report.add("`serve` resident in those rounds, at most", serve.residentMegabytes("VmHWM"), " MB");
    }

    static void accepted(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, 16);
        product.start("broker");
        product.start("ingest");
        List<Double> rates = new ArrayList<>();
        long total = 0;
        for (int round = 0; round < WARM_UP + MEASURED; round++) {
            Visitors.Result result = Visitors.flatOut(product.port, ROUND);
            rates.add(result.accepted() / result.seconds());
            total += result.accepted();
        }
        report.add("Formferry `ingest` and `broker`, accepted", measured(rates), "/s", Report.LARAVEL);
        product.start("worker");
        sink.awaitExactly(total);
    }

    /** From the first post to the last mail. */
    static List<Double> deliveredRates(int port, Sink sink) throws Exception {
        List<Double> rates = new ArrayList<>();
        for (int round = 0; round < WARM_UP + MEASURED; round++) {
            long before = sink.count();
            Visitors.Result result = Visitors.flatOut(port, ROUND);
            sink.awaitExactly(before + result.accepted());
            rates.add(result.accepted() / Rig.secondsSince(result.started()));
        }
        return rates;
    }

    static List<Double> measured(List<Double> rounds) {
        return rounds.subList(rounds.size() - MEASURED, rounds.size());
    }
}
