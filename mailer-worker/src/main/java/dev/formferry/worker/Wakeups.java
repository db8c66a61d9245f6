package dev.formferry.worker;

import dev.formferry.model.Platform;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Channel;
import dev.formferry.worker.engine.RetryRequests;
import dev.formferry.worker.mail.Relays;
import dev.formferry.worker.mail.SenderHolds;
import dev.formferry.worker.webhook.WebhookAgent;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Ends the waiting early when there is reason to: an operator has asked, a setting has changed, or a hold is over. */
@Component
final class Wakeups {
    private final Platform platform;
    private final Relays relays;
    private final SenderHolds holds;
    private final WebhookAgent webhooks;
    private final RetryRequests requests;
    private Config known;

    Wakeups(Platform platform, Relays relays, SenderHolds holds, WebhookAgent webhooks, RetryRequests requests) {
        this.platform = platform;
        this.relays = relays;
        this.holds = holds;
        this.webhooks = webhooks;
        this.requests = requests;
        this.known = platform.config().get();
    }

    @EventListener(RetryRequests.Requested.class)
    void tryEverything() {
        relays.probeNow();
        holds.releaseAll();
        // The request calls their mail back itself.
        holds.takeReleased();
        webhooks.resumeAll();
    }

    @Scheduled(fixedDelay = 500)
    void noticeChanges() {
        Config config = platform.config().get();
        if (!config.equals(known)) {
            holds.releaseAll();
            if (!config.mail().equals(known.mail())) {
                relays.probeNow();
            }
            known = config;
        }
        if (holds.takeReleased()) {
            requests.callBack(Channel.MAIL);
        }
    }
}
