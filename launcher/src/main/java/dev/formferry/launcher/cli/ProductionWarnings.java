package dev.formferry.launcher.cli;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Origin;
import java.util.ArrayList;
import java.util.List;

/**
 * Warns of settings that are fine on a laptop but harmful on a server. Only {@code check} prints these warnings, so that
 * a start stays quiet.
 */
final class ProductionWarnings {
    private ProductionWarnings() {}

    static List<String> of(Config config) {
        List<String> warnings = new ArrayList<>();
        if (config.publicUrl() == null) {
            warnings.add("public-url is not set, so snippets and thank-you links may not lead here.");
        } else if (config.publicBase().startsWith("https:")
                && config.trustedProxies().isEmpty()) {
            warnings.add("trusted-proxies is not set, so all visitors behind your proxy share one rate limit.");
        }
        config.forms().forEach((name, form) -> {
            if (form.admission().origins().isEmpty() && !form.admission().needsToken()) {
                warnings.add("the form " + name + " takes posts from any site. List yours under its origins.");
            }
            Origin.missingTwins(form.admission().origins())
                    .forEach(twin -> warnings.add("the form " + name + " refuses posts from " + twin
                            + ". If the site is also served there, add that address to the form's origins."));
            if (form.mail().to().stream().anyMatch(owner -> owner.address().equalsIgnoreCase("owner@example.com"))) {
                warnings.add("the form " + name + " still goes to the starter's owner@example.com."
                        + " Put your own address under forms." + name + ".to.");
            }
        });
        config.relays().values().stream()
                .filter(relay -> relay.driver() == MailSettings.Driver.INBOX)
                .forEach(relay -> warnings.add(
                        relay.key() + ".driver is inbox, so the mail of that relay's forms is only written to "
                                + relay.inbox() + "."));
        if (config.alerts().nameNobody()) {
            warnings.add(
                    config.alertsSomebody()
                            ? "alerts go only to " + config.mail().sender().address()
                                    + ", and none arrives while the relay is down. Set alerts.webhooks, and set alerts.to if nobody reads that mailbox."
                            : "there are no alerts, so nobody is told when a form refuses its visitors or mail stops. Set alerts.to or alerts.webhooks.");
        }
        return warnings;
    }
}
