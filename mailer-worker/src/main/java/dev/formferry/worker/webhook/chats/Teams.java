package dev.formferry.worker.webhook.chats;

import dev.formferry.model.config.Rate;
import dev.formferry.model.config.WebAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.json.JsonMapper;

/** An Adaptive Card for a Workflows webhook. Its lines are text runs, since a text block would read Markdown. */
final class Teams implements Chat {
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
        Object attachment = Map.of("contentType", "application/vnd.microsoft.card.adaptive", "content", card);
        return Map.of("type", "message", "attachments", List.of(attachment));
    }
}
