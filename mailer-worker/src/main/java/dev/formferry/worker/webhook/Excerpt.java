package dev.formferry.worker.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Takes an answer's status and the start of its body, and hangs up on the rest. */
final class Excerpt implements HttpResponse.BodyHandler<Void>, HttpResponse.BodySubscriber<Void> {
    private static final int KEPT = 300;

    private final CompletableFuture<Void> done = new CompletableFuture<>();
    private final ByteBuffer start = ByteBuffer.allocate(KEPT);
    private HttpResponse.@Nullable ResponseInfo head;
    private Flow.@Nullable Subscription subscription;

    synchronized Optional<HttpResponse.ResponseInfo> head() {
        return Optional.ofNullable(head);
    }

    synchronized String text() {
        return UTF_8.decode(start.duplicate().flip()).toString();
    }

    @Override
    public synchronized HttpResponse.BodySubscriber<Void> apply(HttpResponse.ResponseInfo info) {
        head = info;
        return this;
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        subscription = given;
        given.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        if (keep(buffers)) {
            done.complete(null);
            requireNonNull(subscription).cancel();
        }
    }

    /** Returns whether there was more than is kept. */
    private synchronized boolean keep(List<ByteBuffer> buffers) {
        for (ByteBuffer buffer : buffers) {
            while (buffer.hasRemaining() && start.hasRemaining()) {
                start.put(buffer.get());
            }
        }
        return buffers.stream().anyMatch(ByteBuffer::hasRemaining);
    }

    @Override
    public void onError(Throwable failure) {
        done.completeExceptionally(failure);
    }

    @Override
    public void onComplete() {
        done.complete(null);
    }

    @Override
    public CompletionStage<Void> getBody() {
        return done;
    }
}
