package dev.formferry.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** {@code serve}, already built, with its default flags. */
final class Startup {
    private Startup() {}

    static void measure(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, 4);
        long first = System.nanoTime();
        Product.Role serve = product.start("serve");
        report.add("`serve` ready, with an empty data folder", Rig.secondsSince(first), " s");
        Thread.sleep(30_000);
        Duration used = serve.processorTime();
        Thread.sleep(30_000);
        report.add(
                "`serve` idle in its second half minute, share of a core",
                serve.processorTime().minus(used).toMillis() / 300.0,
                "%");
        report.add("`serve` resident after that", serve.residentMegabytes("VmRSS"), " MB");
        for (boolean killed : List.of(false, true)) {
            List<Double> seconds = new ArrayList<>();
            for (int round = 0; round < Throughput.MEASURED; round++) {
                if (killed) {
                    Visitors.flatOut(product.port, Duration.ofSeconds(5));
                    Rig.kill(serve.process());
                } else {
                    Rig.stop(serve.process());
                }
                long start = System.nanoTime();
                serve = product.start("serve");
                seconds.add(Rig.secondsSince(start));
            }
            report.add("`serve` ready after " + (killed ? "`kill -9` with a backlog" : "a clean stop"), seconds, " s");
        }
    }
}
