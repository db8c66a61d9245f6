package dev.formferry.model.config;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Signatures;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** @param name identifies the webhook, so that waiting deliveries still find it after its address or position changes */
public record Webhook(
        WebAddress url,
        @Nullable Secret secret,
        @Default("standard") Format format,

        @Nullable
        @jakarta.validation.constraints.Pattern(
                regexp = "[A-Za-z][\\w-]{0,39}",
                message = "must start with a letter and hold only letters, digits, dashes and underscores")
        String name,

        @Default("15s") Duration timeout) {
    private static final Pattern UNNAMED = Pattern.compile("webhook:(\\d+)-(\\w+)");

    /** A webhook without a name is identified by its position and a digest of its address, which is often a secret. */
    public static List<Destination> destinations(List<Webhook> webhooks) {
        return IntStream.range(0, webhooks.size())
                .mapToObj(i -> Destination.webhook(requireNonNullElse(
                        webhooks.get(i).name, (i + 1) + "-" + webhooks.get(i).digest())))
                .toList();
    }

    /**
     * Finds a delivery's webhook in the current list. If an unnamed webhook's address is gone, a new address at the
     * same position is taken to be its correction.
     */
    public static Optional<Webhook> find(List<Webhook> webhooks, Destination wanted, Submission submission) {
        Optional<Webhook> same =
                webhooks.stream().filter(webhook -> webhook.is(wanted)).findFirst();
        Matcher unnamed = UNNAMED.matcher(wanted.name());
        if (same.isPresent() || !unnamed.matches()) {
            return same;
        }
        return webhooks.stream()
                .skip(Integer.parseInt(unnamed.group(1)) - 1L)
                .findFirst()
                .filter(successor -> submission.destinations().stream().noneMatch(successor::is));
    }

    public Optional<byte[]> signingKey() {
        return Optional.ofNullable(secret).map(given -> Signatures.keyOf(given.value()));
    }

    private boolean is(Destination destination) {
        Matcher unnamed = UNNAMED.matcher(destination.name());
        return unnamed.matches()
                ? unnamed.group(2).equals(digest())
                : name != null && destination.equals(Destination.webhook(name));
    }

    private String digest() {
        return HexFormat.of().formatHex(Digests.sha256(url.toString()), 0, 4);
    }

    /** A new chat format is a constant and a class here. The settings, the console and the worker all take it from this list. */
    public enum Format {
        STANDARD(null),
        SLACK(new Slack()),
        DISCORD(new Discord()),
        TELEGRAM(new Telegram()),
        TEAMS(new Teams());

        final @Nullable Chat chat;

        Format(@Nullable Chat chat) {
            this.chat = chat;
        }
    }

    private static final class Slack implements Chat {
        /** Slack advises at most 4,000 characters. */
        @Override
        public int limit() {
            return 3900;
        }

        /** Slack's mentions and links all start with "<". */
        @Override
        public String escape(String text) {
            return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
        }

        @Override
        public Map<String, Object> body(String escaped, WebAddress url) {
            return Map.of(
                    "text",
                    escaped,
                    "mrkdwn",
                    false,
                    "link_names",
                    false,
                    "unfurl_links",
                    false,
                    "unfurl_media",
                    false);
        }
    }

    private static final class Discord implements Chat {
        private static final int NO_LINK_PREVIEWS = 4;

        @Override
        public int limit() {
            return 2000;
        }

        @Override
        public String escape(String text) {
            return ChatText.withoutMarkdown(text);
        }

        @Override
        public Map<String, Object> body(String escaped, WebAddress url) {
            return Map.of(
                    "content", escaped, "allowed_mentions", Map.of("parse", List.of()), "flags", NO_LINK_PREVIEWS);
        }

        /** Unless it is asked to wait, Discord answers 204 also for a message that it then drops. */
        @Override
        public URI address(WebAddress url) {
            String query = requireNonNullElse(url.uri().getRawQuery(), "");
            return query.matches("(.*&)?wait=.*")
                    ? url.uri()
                    : URI.create(url.origin() + url.uri().getRawPath() + "?" + (query.isEmpty() ? "" : query + "&")
                            + "wait=true");
        }
    }

    /** The Bot API's {@code sendMessage}. The address holds the bot's token and names the chat. */
    private static final class Telegram implements Chat {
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
            return Map.of(
                    "chat_id",
                    chatIn(url).orElse(""),
                    "text",
                    escaped,
                    "link_preview_options",
                    Map.of("is_disabled", true));
        }

        @Override
        public Optional<String> mistakeIn(WebAddress url) {
            return url.uri().getPath().matches("(?i).*/sendMessage")
                            && chatIn(url).isPresent()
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
            return WAIT.matcher(answer)
                    .results()
                    .findFirst()
                    .map(wait -> Duration.ofSeconds(Long.parseLong(wait.group(1))));
        }

        private static Optional<String> chatIn(WebAddress url) {
            return CHAT.matcher(requireNonNullElse(url.uri().getQuery(), ""))
                    .results()
                    .findFirst()
                    .map(chat -> chat.group(1));
        }
    }

    /** An Adaptive Card for a Workflows webhook. Its lines are text runs, since a text block would read Markdown. */
    private static final class Teams implements Chat {
        private static final Pattern TAG_OR_FUNCTION = Pattern.compile("<(?=[/\\p{Alpha}])|\\{(?=\\{)");

        /** In bytes of UTF-8. Teams takes 28 KB, and the message is to fit even if that is counted in UTF-16. */
        @Override
        public int limit() {
            return 14_000;
        }

        @Override
        public int size(String escaped) {
            return JsonMapper.shared().writeValueAsBytes(message(escaped)).length;
        }

        /** A workflow may post 25 cards in 300 seconds. It runs a little after the call, hence the margin. */
        @Override
        public Rate pace() {
            return new Rate(25, Duration.ofSeconds(315));
        }

        /** A mention is an {@code at} tag, and two braces start a date function. */
        @Override
        public String escape(String text) {
            return TAG_OR_FUNCTION.matcher(text).replaceAll("$0" + BREAK);
        }

        @Override
        public Map<String, Object> body(String escaped, WebAddress url) {
            return message(escaped);
        }

        /** A workflow that is only switched off answers 400 too, and somebody may switch it on again. */
        @Override
        public boolean refusesForGood(int status, String answer) {
            boolean switchedOff = answer.contains("WorkflowTriggerIsNotEnabled") && !answer.contains("'Deleted'");
            return Set.of(400, 401, 403, 404, 413).contains(status) && !switchedOff;
        }

        private static Map<String, Object> message(String escaped) {
            List<Object> lines = new ArrayList<>();
            for (String line : escaped.lines().filter(one -> !one.isBlank()).toList()) {
                Map<String, String> run = lines.isEmpty()
                        ? Map.of("type", "TextRun", "text", line, "weight", "bolder")
                        : Map.of("type", "TextRun", "text", line);
                lines.add(Map.of("type", "RichTextBlock", "inlines", List.of(run)));
            }
            Map<String, Object> card = Map.of("type", "AdaptiveCard", "version", "1.2", "body", lines);
            return Map.of(
                    "type",
                    "message",
                    "attachments",
                    List.of(Map.of("contentType", "application/vnd.microsoft.card.adaptive", "content", card)));
        }
    }
}
