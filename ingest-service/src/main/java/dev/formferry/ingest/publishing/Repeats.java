package dev.formferry.ingest.publishing;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.fields.PersonsName;
import dev.formferry.model.fields.UsualFields;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Digests;
import dev.formferry.model.time.TimeSource;
import dev.formferry.web.proxies.ProxyHeaders;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Gives a double click, and a post that is repeated under its idempotency key, the id of the original post. */
@Component
public final class Repeats {
    /** A browser sends these alike with both clicks, so a difference in any shows two visitors behind one address. */
    private static final List<String> TELLING_HEADERS = Stream.concat(
                    ProxyHeaders.NAMING_THE_CLIENT.stream(),
                    Stream.of(
                            "User-Agent",
                            "Accept-Language",
                            "Cookie",
                            "Referer",
                            "Origin",
                            "Sec-CH-UA",
                            "Sec-CH-UA-Platform",
                            "Sec-CH-UA-Mobile"))
            .toList();

    private static final int LONGEST_CHOICE = 20;

    private final Cache<String, CompletableFuture<String>> clicks;

    /** Many people give the same answers, so only a real double click is quick enough. */
    private final Cache<String, CompletableFuture<String>> choices;

    /** The worker drops repeats across processes. This cache spares a repeat a second check of its spent captcha. */
    private final Cache<String, CompletableFuture<String>> keyed;

    Repeats(TimeSource time) {
        clicks = remembering(Duration.ofSeconds(10), time);
        choices = remembering(Duration.ofSeconds(2), time);
        keyed = remembering(Duration.ofMinutes(10), time);
    }

    /** A repeat that arrives while the original is under way waits and gets the same result. A refusal is not remembered. */
    public String once(PendingSubmission pending, boolean spam, Supplier<String> accept) {
        String key = pending.idempotencyKey();
        // A site's server posts for all its visitors. Without a reply address, two equal posts may come from two
        // people.
        if (key.isEmpty()
                && pending.form().admission().needsToken()
                && pending.post().statedReplyTo().isEmpty()) {
            return accept.get();
        }
        Map<String, CompletableFuture<String>> seen =
                (!key.isEmpty() ? keyed : isPersonal(pending) ? clicks : choices).asMap();
        String fingerprint = pending.content() + spam + (key.isEmpty() ? senderOf(pending) : Digests.name(key));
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

    /** Whether it holds something that no other visitor would send: an address, a file, or a typed name or message. */
    private static boolean isPersonal(PendingSubmission pending) {
        if (pending.post().statedReplyTo().isPresent() || !pending.uploads().isEmpty()) {
            return true;
        }
        List<Field> fields = pending.post().kept();
        // A survey's "question1" or "feedback" is named like a message, and its answer is a word or two.
        Stream<Field> message = UsualFields.messageField(fields).stream()
                .filter(field -> field.text().length() > LONGEST_CHOICE);
        return Stream.concat(PersonsName.mainField(fields).stream(), message)
                .anyMatch(field -> !pending.form().content().rules(field.name()).has("in"));
    }

    /** All that tells one sender from another. The headers need no trust, since a forged one only keeps a second copy. */
    private static String senderOf(PendingSubmission pending) {
        FormContext context = pending.context();
        List<String> traits = new ArrayList<>(List.of(pending.client().getHostAddress()));
        for (String name : TELLING_HEADERS) {
            String value = context.header(name);
            if (!value.isEmpty()) {
                traits.add(name + ": " + value);
            }
        }
        Optional.ofNullable(context.config().clientIpHeader())
                .map(context::header)
                .ifPresent(traits::add);
        // Some fields are not kept with the submission, such as a captcha's answer and the posting page.
        if (pending.post().all().size() > pending.post().kept().size()) {
            Set<Field> kept = new HashSet<>(pending.post().kept());
            pending.post().all().stream()
                    .filter(field -> !kept.contains(field))
                    .map(Field::text)
                    .forEach(traits::add);
        }
        return Digests.name(traits.toArray(String[]::new));
    }

    private static String resultOf(CompletableFuture<String> id) {
        try {
            return id.join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }

    private static Cache<String, CompletableFuture<String>> remembering(Duration span, TimeSource time) {
        return Caffeine.newBuilder()
                .maximumSize(50_000)
                .expireAfterWrite(span)
                .ticker(time::nanos)
                .executor(Runnable::run)
                .build();
    }
}
