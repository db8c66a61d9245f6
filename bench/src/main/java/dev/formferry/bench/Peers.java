package dev.formferry.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What Formferry is compared with. */
final class Peers {
    private Peers() {}

    static void measure(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        report.add("`smtp-source` into `smtp-sink`, the limit", bySmtp(rig, sink.port, sink, 50_000).delivered, "/s");
        laravel(rig, sink, report);
        postfix(rig, sink, report);
    }

    private static void laravel(Rig rig, Sink sink, Report report) throws Exception {
        int port = Rig.port();
        Path folder = rig.install("laravel", port, sink.port);
        rig.run("chown", "-R", "www-data", folder);
        String fpm = "/usr/sbin/php-fpm" + rig.run("php", "-r", "echo PHP_MAJOR_VERSION, '.', PHP_MINOR_VERSION;");
        Process php = rig.start("php.log", Map.of(), fpm, "--fpm-config", folder.resolve("php-fpm.conf"));
        Process nginx = rig.start("nginx.log", Map.of(), "/usr/sbin/nginx", "-c", folder.resolve("nginx.conf"));
        Rig.waitUntil("PHP", Duration.ofMinutes(1), () -> Files.exists(folder.resolve("php.sock")));
        Rig.awaitPort(port);
        report.add(Report.LARAVEL, Throughput.measured(Throughput.deliveredRates(port, sink)), "/s");
        Rig.stop(nginx);
        Rig.stop(php);
    }

    private static void postfix(Rig rig, Sink sink, Report report) throws Exception {
        int port = Rig.port();
        Path folder = rig.install("postfix", port, sink.port);
        Files.createDirectory(folder.resolve("queue"));
        rig.run("/usr/sbin/postfix", "-c", folder, "start");
        try {
            Rig.awaitPort(port);
            Rates rates = bySmtp(rig, port, sink, 5_000);
            report.add("Postfix, accepted", rates.accepted, "/s");
            report.add(Report.POSTFIX, rates.delivered, "/s");
        } finally {
            rig.run("/usr/sbin/postfix", "-c", folder, "stop");
        }
    }

    private record Rates(List<Double> accepted, List<Double> delivered) {}

    /** By count and not by time, which smtp-source cannot do. One round warms up, since there is no compiler to wait for. */
    private static Rates bySmtp(Rig rig, int port, Sink sink, int mails) throws Exception {
        List<Double> accepted = new ArrayList<>();
        List<Double> delivered = new ArrayList<>();
        for (int round = 0; round <= Throughput.MEASURED; round++) {
            long before = sink.count();
            long start = System.nanoTime();
            String options = "-d -s %d -m %d -l 400 -f forms@example.test -t owner@example.test -M bench.example.test"
                    .formatted(Visitors.CONNECTIONS, mails);
            rig.run((Object[]) ("/usr/sbin/smtp-source " + options + " 127.0.0.1:" + port).split(" ", -1));
            accepted.add(mails / Rig.secondsSince(start));
            sink.awaitExactly(before + mails);
            delivered.add(mails / Rig.secondsSince(start));
        }
        return new Rates(Throughput.measured(accepted), Throughput.measured(delivered));
    }
}
