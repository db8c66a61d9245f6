package dev.formferry.worker.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes an answer's status and the start of its body. */
final class Excerpt implements HttpResponse.BodyHandler<Void> {
    /** More than is quoted, so that a secret at the end of the quote is still whole and can be found. */
    private static final int KEPT = 2000;

    /** Completes when there is more than is kept, so that the caller can hang up on the rest. */
    final CompletableFuture<Void> overflowed = new CompletableFuture<>();

    private final ByteBuffer start = ByteBuffer.allocate(KEPT);
    private HttpResponse.@Nullable ResponseInfo head;

    synchronized Optional<HttpResponse.ResponseInfo> head() {
        return Optional.ofNullable(head);
    }

    synchronized String text() {
        return UTF_8.decode(start.duplicate().flip()).toString();
    }

    @Override
    public synchronized HttpResponse.BodySubscriber<Void> apply(HttpResponse.ResponseInfo info) {
        head = info;
        return HttpResponse.BodySubscribers.ofByteArrayConsumer(chunk -> chunk.ifPresent(this::keep));
    }

    private synchronized void keep(byte[] chunk) {
        int kept = Math.min(chunk.length, start.remaining());
        start.put(chunk, 0, kept);
        if (kept < chunk.length) {
            overflowed.complete(null);
        }
    }
}
