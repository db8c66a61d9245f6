package dev.formferry.worker.mail;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.mail.drivers.Drivers;
import dev.formferry.worker.mail.drivers.Parcel;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Sends Formferry's own mails. They wait in no queue, since the queue may be what they are about. */
@Component
public final class Notices {
    /** With a destination of its own, a bounce of a notice is never taken for a bounce of a submission's mail. */
    private static final Destination NOTICE = new Destination("notice");

    private final Relays relays;
    private final MimeEncoder encoder;
    private final Clock clock;

    Notices(Relays relays, MimeEncoder encoder, Clock clock) {
        this.relays = relays;
        this.encoder = encoder;
        this.clock = clock;
    }

    /** For a process that has no worker, and so no relays yet. */
    public static Notices of(Supplier<Config> config, FileStore files, Clock clock) {
        return new Notices(new Relays(config, TimeSource.of(clock)), new MimeEncoder(files), clock);
    }

    /** Tries a working relay first, and then the other relay. Throws a {@link Problem} if neither takes the mail. */
    public void send(List<Mailbox> to, String subject, String text) {
        List<Relay> ways = Stream.concat(Stream.of(relays.main().first()), relays.main().fallback().stream())
                .sorted(Comparator.comparing(
                        relay -> relay.faultOlderThan(Duration.ZERO).isPresent()))
                .toList();
        List<String> failures = new ArrayList<>();
        for (Relay relay : ways) {
            try (Drivers driver = new Drivers(relay.access())) {
                RelayResponse response = driver.send(Parcel.of(
                        RenderedMail.notice(NOTICE, relay.settings().sender(), to, subject, text, clock.instant()),
                        encoder));
                if (response instanceof RelayResponse.Accepted) {
                    return;
                }
                failures.add(TestMail.explain(response, relay.settings()));
            }
        }
        throw new Problem(String.join(" And by the other relay: ", failures));
    }
}
