package dev.formferry.worker.webhook.chats;

import dev.formferry.model.config.WebAddress;
import java.util.Map;

final class Slack implements Chat {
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
                "text", escaped, "mrkdwn", false, "link_names", false, "unfurl_links", false, "unfurl_media", false);
    }
}
