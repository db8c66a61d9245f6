package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Stands before the sink, which can wait only for whole seconds. It holds back the end of each mail, and notes when it came. */
final class SlowRelay implements AutoCloseable {
    /** The recipient whose mail {@link #awaitWatched} waits for. */
    static final String WATCHED = "watched@example.test";

    final int port = Rig.port();
    final BlockingQueue<Long> arrivals = new LinkedBlockingQueue<>();
    volatile int delayMillis;
    volatile boolean down;
    private final BlockingQueue<Long> watched = new LinkedBlockingQueue<>();
    private final ServerSocket server = new ServerSocket(port, 100, InetAddress.getLoopbackAddress());

    SlowRelay(Sink sink) throws IOException {
        inBackground(() -> {
            while (!server.isClosed()) {
                Socket worker = server.accept();
                Socket relay = new Socket(InetAddress.getLoopbackAddress(), sink.port);
                inBackground(() -> copy(worker, relay));
                inBackground(() -> copy(relay, worker));
            }
            return true;
        });
    }

    /** Returns when the next mail to {@link #WATCHED} came. */
    long awaitWatched() throws InterruptedException {
        return requireNonNull(watched.poll(15, TimeUnit.MINUTES), "The quiet form's mail has not come");
    }

    long arrivalsBetween(long from, long until) {
        return arrivals.stream().filter(at -> from < at && at < until).count();
    }

    private boolean copy(Socket from, Socket to) throws IOException, InterruptedException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[65536];
            String tail = "";
            boolean isWatched = false;
            for (int length; (length = from.getInputStream().read(buffer)) > 0; ) {
                String piece = new String(buffer, 0, length, ISO_8859_1);
                // Never in the middle of a mail, which would be a repeat of the benchmark's own making.
                if (down && piece.matches("(?s)(220|MAIL) .*")) {
                    return true;
                }
                isWatched |= piece.contains("RCPT TO:<" + WATCHED);
                tail = tail.substring(Math.max(0, tail.length() - 4)) + piece;
                if (tail.endsWith("\r\n.\r\n")) {
                    long now = System.nanoTime();
                    arrivals.add(now);
                    if (isWatched) {
                        watched.add(now);
                        isWatched = false;
                    }
                    Thread.sleep(delayMillis);
                }
                to.getOutputStream().write(buffer, 0, length);
            }
            return true;
        }
    }

    /** Each ends with its socket, so its exception says nothing. */
    private static void inBackground(Callable<Boolean> work) {
        Thread thread = new Thread(new FutureTask<>(work));
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
