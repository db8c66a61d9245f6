package dev.formferry.ingest.events;

import dev.formferry.model.config.Config;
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
     * One provider's event endpoint and the secrets that it accepts. Each relay and each fallback may have its own.
     */
    public record Door(EventSource source, List<String> secrets) {
        public boolean admits(EventCall call) {
            return source.isAuthentic(call, secrets);
        }
    }

    /**
     * Returns empty if no secret is set for this provider. SMTP may lead to any provider, so an SMTP relay's secret is
     * accepted for every provider.
     */
    public Optional<Door> find(String name, Config config) {
        return Stream.of(MailSettings.Driver.values())
                .filter(driver -> driver.isProvider() && driver.label().equals(name))
                .findFirst()
                .map(driver ->
                        new Door(sources.computeIfAbsent(driver, EventSources::create), secretsFor(driver, config)))
                .filter(door -> !door.secrets.isEmpty());
    }

    private static List<String> secretsFor(MailSettings.Driver driver, Config config) {
        return config.relaysAndFallbacks()
                .filter(relay -> relay.driver() == driver || !relay.driver().isProvider())
                .flatMap(relay -> Stream.ofNullable(relay.eventsSecret()))
                .map(secret -> secret.value().strip())
                .filter(secret -> !secret.isEmpty())
                .distinct()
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
