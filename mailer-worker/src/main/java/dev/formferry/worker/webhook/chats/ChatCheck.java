package dev.formferry.worker.webhook.chats;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.config.reading.ConfigCheck;
import dev.formferry.model.config.reading.Mistakes;
import java.util.List;

/** Finds the addresses at which a chat service could never take a message. */
public final class ChatCheck implements ConfigCheck {
    @Override
    public void check(Config config, Mistakes mistakes) {
        check("alerts", config.alerts().webhooks(), mistakes);
        config.forms()
                .forEach((name, form) -> check("forms." + name, form.mail().webhooks(), mistakes));
    }

    private static void check(String key, List<Webhook> webhooks, Mistakes mistakes) {
        for (int i = 0; i < webhooks.size(); i++) {
            Webhook webhook = webhooks.get(i);
            String url = key + ".webhooks[" + i + "].url";
            Chat.of(webhook.format())
                    .flatMap(chat -> chat.mistakeIn(webhook.url()))
                    .ifPresent(mistake -> mistakes.add(url, mistake));
        }
    }
}
