package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.LongFunction;

/** 64 kept-open connections on one thread, so that the load takes little from the machine that it measures. */
final class Visitors {
    static final int CONNECTIONS = 64;

    /** @param millis each post's answer time, in an open loop */
    record Result(long accepted, long started, double seconds, List<Double> millis) {}

    private final Deque<Connection> idle = new ArrayDeque<>();
    private final List<Double> millis = new ArrayList<>();
    private final LongFunction<String> forms;

    private final int perSecond;
    private long answered;

    private Visitors(LongFunction<String> forms, int perSecond) {
        this.forms = forms;
        this.perSecond = perSecond;
    }

    /** Each connection posts again as soon as it is answered. */
    static Result flatOut(int port, Duration time) throws IOException {
        return flatOut(port, "contact", time);
    }

    static Result flatOut(int port, String form, Duration time) throws IOException {
        return new Visitors(number -> form, 0).post(port, Long.MAX_VALUE, time);
    }

    static Result flatOut(int port, long posts) throws IOException {
        return flatOut(port, number -> "contact", posts);
    }

    /** @param forms gives the form for each post's number */
    static Result flatOut(int port, LongFunction<String> forms, long posts) throws IOException {
        return new Visitors(forms, 0).post(port, posts, Duration.ofHours(1));
    }

    /** Posts are due on a schedule, and an answer's time counts from then, however late the post went out. */
    static Result steadily(int port, int perSecond, long posts) throws IOException {
        return new Visitors(number -> "contact", perSecond).post(port, posts, Duration.ofHours(1));
    }

    private Result post(int port, long most, Duration time) throws IOException {
        try (Selector selector = Selector.open()) {
            for (int i = 0; i < Math.min(most, CONNECTIONS); i++) {
                idle.add(new Connection(port, selector));
            }
            long start = System.nanoTime();
            long lastAnswer = start;
            for (long sent = 0; ; ) {
                boolean more = sent < most && System.nanoTime() - start < time.toNanos();
                long due = perSecond == 0 ? start : start + sent * 1_000_000_000 / perSecond;
                if (more && !idle.isEmpty() && due <= System.nanoTime()) {
                    idle.remove().send(forms.apply(sent++), due);
                } else if (!more && answered == sent) {
                    break;
                } else if (selector.select(key -> ((Connection) key.attachment()).receive(), 1) > 0) {
                    lastAnswer = System.nanoTime();
                } else if (Rig.secondsSince(lastAnswer) > 60) {
                    throw new IOException("No answer for a minute");
                }
            }
            Result result = new Result(answered, start, Rig.secondsSince(start), millis);
            for (Connection connection : idle) {
                connection.channel.close();
            }
            return result;
        }
    }

    private final class Connection {
        private final SocketChannel channel;
        private final ByteBuffer answer = ByteBuffer.allocate(16 * 1024);
        private long due;

        Connection(int port, Selector selector) throws IOException {
            channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                    .setOption(StandardSocketOptions.TCP_NODELAY, true);
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, this);
        }

        void send(String form, long dueAt) throws IOException {
            due = dueAt;
            for (ByteBuffer post = Posts.next(form); post.hasRemaining(); ) {
                channel.write(post);
            }
        }

        void receive() {
            try {
                int length = channel.read(answer);
                String text = new String(answer.array(), 0, answer.position(), ISO_8859_1);
                if (length < 0 || (text.length() > 12 && !text.startsWith("HTTP/1.1 200"))) {
                    throw new IOException("A post was not accepted: " + text);
                }
                // Formferry's answer is one flat JSON object; nginx sends Laravel's in chunks.
                if (text.endsWith("\r\n0\r\n\r\n") || (text.endsWith("}") && !text.contains("chunked"))) {
                    if (perSecond > 0) {
                        millis.add(Rig.secondsSince(due) * 1000);
                    }
                    answered++;
                    answer.clear();
                    idle.add(this);
                }
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }
}
