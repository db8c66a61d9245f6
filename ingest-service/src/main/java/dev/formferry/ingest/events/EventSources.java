package dev.formferry.ingest.events;

import dev.formferry.model.config.MailSettings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

@Component
public final class EventSources {
    private final Map<MailSettings.Driver, EventSource> sources = new ConcurrentHashMap<>();

    /**
     * One provider's event endpoint and the secrets that it accepts. The relay and its fallback may have different
     * secrets.
     */
    public record Door(EventSource source, List<String> secrets) {
        public boolean admits(EventCall call) {
            return secrets.stream().anyMatch(secret -> source.isAuthentic(call, secret));
        }
    }

    /**
     * Returns empty if no secret is set for this provider. SMTP may lead to any provider, so an SMTP relay's secret is
     * accepted for every provider.
     */
    public Optional<Door> find(String name, MailSettings mail) {
        return Stream.of(MailSettings.Driver.values())
                .filter(driver -> driver.isProvider() && driver.label().equals(name))
                .findFirst()
                .map(driver ->
                        new Door(sources.computeIfAbsent(driver, EventSources::create), secretsFor(driver, mail)))
                .filter(door -> !door.secrets.isEmpty());
    }

    private static List<String> secretsFor(MailSettings.Driver driver, MailSettings mail) {
        return mail.all()
                .filter(relay -> relay.driver() == driver || !relay.driver().isProvider())
                .flatMap(relay -> Stream.ofNullable(relay.eventsSecret()))
                .map(secret -> secret.value().strip())
                .filter(secret -> !secret.isEmpty())
                .toList();
    }

    private static EventSource create(MailSettings.Driver driver) {
        return switch (driver) {
            case MAILGUN -> new MailgunEvents();
            case SES -> new SesEvents(SesEvents::visit);
            case MANDRILL -> new MandrillEvents();
            case SPARKPOST -> new SparkPostEvents();
            case RESEND -> new ResendEvents();
            case POSTMARK -> new PostmarkEvents();
            case SMTP, INBOX, SENDMAIL -> throw new IllegalArgumentException(driver.label());
        };
    }
}
