package dev.formferry.ingest.publishing;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.text.Digests;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Gives a double click, and a post that is repeated under its idempotency key, the id of the original post. */
@Component
public final class Repeats {
    private final Cache<String, CompletableFuture<String>> clicks = remembering(Duration.ofSeconds(10));

    /** The worker drops repeats across processes. This cache spares a repeat a second check of its spent captcha. */
    private final Cache<String, CompletableFuture<String>> keyed = remembering(Duration.ofMinutes(10));

    /** A repeat that arrives while the original is under way waits and gets the same result. A refusal is not remembered. */
    public String once(PendingSubmission pending, boolean spam, Supplier<String> accept) {
        String key = pending.idempotencyKey();
        // A site's server posts for all its visitors. Without a reply address, two equal posts may come from two
        // people.
        if (key.isEmpty()
                && pending.context().settings().auth() == FormSettings.Auth.TOKEN
                && pending.post().statedReplyTo().isEmpty()) {
            return accept.get();
        }
        Map<String, CompletableFuture<String>> seen = (key.isEmpty() ? clicks : keyed).asMap();
        String fingerprint =
                pending.content() + spam + (key.isEmpty() ? pending.client().getHostAddress() : Digests.name(key));
        CompletableFuture<String> mine = new CompletableFuture<>();
        CompletableFuture<String> first = seen.putIfAbsent(fingerprint, mine);
        if (first != null) {
            return resultOf(first);
        }
        try {
            mine.complete(accept.get());
        } catch (RuntimeException | Error failure) {
            seen.remove(fingerprint, mine);
            mine.completeExceptionally(failure);
        }
        return resultOf(mine);
    }

    private static String resultOf(CompletableFuture<String> id) {
        try {
            return id.join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }

    private static Cache<String, CompletableFuture<String>> remembering(Duration time) {
        return Caffeine.newBuilder()
                .maximumSize(50_000)
                .expireAfterWrite(time)
                .executor(Runnable::run)
                .build();
    }
}
