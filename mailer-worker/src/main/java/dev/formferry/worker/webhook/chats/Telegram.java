package dev.formferry.worker.webhook.chats;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.WebAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Bot API's {@code sendMessage}. The address holds the bot's token and names the chat. */
final class Telegram implements Chat {
    private static final Pattern CHAT = Pattern.compile("(?:^|&)chat_id=([^&]+)");
    private static final UnaryOperator<String> WITHOUT_MENTIONS = ChatText.breaking("(?<![\\p{L}\\p{N}_])@(?=\\w)");
    private static final Pattern WAIT = Pattern.compile("\"retry_after\"\\s*:\\s*(\\d{1,9})");

    @Override
    public int limit() {
        return 4096;
    }

    /** Without a {@code parse_mode} nothing is markup, but Telegram still finds mentions in plain text. */
    @Override
    public String escape(String text) {
        return WITHOUT_MENTIONS.apply(text);
    }

    @Override
    public Map<String, Object> body(String escaped, WebAddress url) {
        String chat = chatIn(url).orElse("");
        return Map.of("chat_id", chat, "text", escaped, "link_preview_options", Map.of("is_disabled", true));
    }

    @Override
    public Optional<String> mistakeIn(WebAddress url) {
        return url.uri().getPath().matches("(?i).*/sendMessage") && chatIn(url).isPresent()
                ? Optional.empty()
                : Optional.of("must end in /sendMessage?chat_id= and the chat's id, since the format is telegram");
    }

    /** 400: the chat is unknown or has moved. 401: revoked token. 403: blocked bot. 404: malformed token. */
    @Override
    public boolean refusesForGood(int status, String answer) {
        return status == 400 || status == 401 || status == 403 || status == 404;
    }

    @Override
    public Optional<Duration> askedToWait(String answer) {
        Matcher wait = WAIT.matcher(answer);
        return wait.find() ? Optional.of(Duration.ofSeconds(Long.parseLong(wait.group(1)))) : Optional.empty();
    }

    private static Optional<String> chatIn(WebAddress url) {
        Matcher chat = CHAT.matcher(requireNonNullElse(url.uri().getQuery(), ""));
        return chat.find() ? Optional.of(chat.group(1)) : Optional.empty();
    }
}
