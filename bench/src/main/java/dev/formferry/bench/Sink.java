package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Postfix's smtp-sink, where all mail ends and is counted. */
final class Sink {
    private static final Pattern COUNTER = Pattern.compile("mesg=(\\d+)\r");

    final int port = Rig.port();
    private final Path counters;

    Sink(Rig rig) throws Exception {
        counters = rig.folder.resolve("sink-" + port);
        rig.start(
                counters.getFileName().toString(),
                Map.of(),
                "/usr/sbin/smtp-sink",
                "-u",
                "nobody",
                "-c",
                "-m",
                1024,
                "127.0.0.1:" + port,
                1024);
        Rig.awaitPort(port);
    }

    long count() throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(counters.toFile(), "r")) {
            byte[] tail = new byte[(int) Math.min(200, file.length())];
            file.seek(file.length() - tail.length);
            file.readFully(tail);
            return COUNTER.matcher(new String(tail, US_ASCII))
                    .results()
                    .mapToLong(counter -> Long.parseLong(counter.group(1)))
                    .max()
                    .orElse(0);
        }
    }

    /** How many connections to it are open. */
    long connections() throws IOException {
        // The columns of an established connection: the local address, the remote address, and the state 01.
        Pattern open = Pattern.compile(String.format(Locale.ROOT, ":%04X \\S+ 01 ", port));
        return Files.readAllLines(Path.of("/proc/net/tcp")).stream()
                .filter(open.asPredicate())
                .count();
    }

    /** Fails the run when mail stops coming before there is this much. */
    void awaitAtLeast(long total) throws Exception {
        for (long seen = count(); seen < total; seen = count()) {
            long before = seen;
            Rig.waitUntil(
                    (total - seen) + " accepted mails, which are missing",
                    Duration.ofMinutes(1),
                    () -> count() > before);
            if (count() < total) {
                Thread.sleep(20);
            }
        }
    }

    /** A repeat could hide a loss from a count, so it fails the run too. */
    void awaitExactly(long total) throws Exception {
        awaitAtLeast(total);
        if (count() != total) {
            throw new IllegalStateException(count() + " mails arrived for " + total + " that were accepted");
        }
    }
}
