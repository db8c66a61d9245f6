package dev.formferry.worker.webhook.chats;

import dev.formferry.model.config.Rate;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.Webhook;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** The message format, limits and answers of one chat service. */
public interface Chat {
    /** A zero-width space. It keeps a service from reading the characters on both sides of it as one piece of markup. */
    String BREAK = Character.toString(0x200B);

    /** Returns empty for the standard format, which is meant for programs and not for a chat. */
    static Optional<Chat> of(Webhook.Format format) {
        return Optional.ofNullable(
                switch (format) {
                    case STANDARD -> null;
                    case SLACK -> new Slack();
                    case DISCORD -> new Discord();
                    case TELEGRAM -> new Telegram();
                    case TEAMS -> new Teams();
                });
    }

    /** The largest {@link #size} of a message. */
    int limit();

    default int size(String escaped) {
        return escaped.length();
    }

    /** Escapes the text so that it can neither format the message nor mention anybody. */
    String escape(String text);

    /** How many messages one address takes, for a service that drops the rest and does not say so. */
    default Rate pace() {
        return Rate.NONE;
    }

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

    /** The delay before a retry, for a service that names it in the response body and not in {@code Retry-After}. */
    default Optional<Duration> askedToWait(String answer) {
        return Optional.empty();
    }
}
