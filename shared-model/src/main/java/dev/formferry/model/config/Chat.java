package dev.formferry.model.config;

import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** What one chat service takes and how it answers. Each stands beside its name in {@link Webhook.Format}. */
public interface Chat {
    /** Shows as nothing, and keeps a service from reading the characters on both sides of it as one sign. */
    String BREAK = Character.toString(0x200B);

    /** Nothing for the standard format, which is for programs. */
    static Optional<Chat> of(Webhook.Format format) {
        return Optional.ofNullable(format.chat);
    }

    /** The largest {@link #size} of a message. */
    int limit();

    default int size(String escaped) {
        return escaped.length();
    }

    /** So that the text can neither format the message nor mention anybody. */
    String escape(String text);

    /** The request's body, as JSON. */
    Map<String, Object> body(String escaped, WebAddress url);

    default URI address(WebAddress url) {
        return url.uri();
    }

    /** Why the service could never take a message at this address, if that shows in the address. */
    default Optional<String> mistakeIn(WebAddress url) {
        return Optional.empty();
    }

    /** Whether another try would meet the same refusal. A chat's 404 means that the webhook was deleted. */
    default boolean refusesForGood(int status, String answer) {
        return status == 404;
    }

    /** For a service that names its wait in the answer, and not in {@code Retry-After}. */
    default Optional<Duration> askedToWait(String answer) {
        return Optional.empty();
    }
}
