package dev.formferry.worker.webhook.chats;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.WebAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;

final class Discord implements Chat {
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
        return Map.of("content", escaped, "allowed_mentions", Map.of("parse", List.of()), "flags", NO_LINK_PREVIEWS);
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
