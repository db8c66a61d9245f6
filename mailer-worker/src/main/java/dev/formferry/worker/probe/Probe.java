package dev.formferry.worker.probe;

import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.ProbeSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Durations;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.ProbeTicket;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.troubles.ProbeResult;
import dev.formferry.web.outbound.Outbound;
import dev.formferry.worker.mailbox.ImapConnection;
import dev.formferry.worker.mailbox.ImapConnections;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** One probe, from its announcement to its result. A step that fails is tried again until the probe's time is up. */
final class Probe {
    private static final Duration SHORTEST_WAIT = Duration.ofSeconds(10);

    /** Long enough for a server that greylists. */
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);

    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

    private final Tables tables;
    private final RecordWriter writer;
    private final ImapConnection imap;
    private final TimeSource time;
    private final WebAddress publicUrl;
    private final BounceSettings mailbox;
    private final String mark;
    private final Duration patience;
    private final ProbeTicket ticket;
    private final Stopwatch age;
    private final Stopwatch sinceStep;

    /** Why ingest has not taken the probe, until it has. */
    private Optional<String> unposted = Optional.of("it was not posted yet");

    Probe(Config config, Tables tables, RecordWriter writer, ImapConnections connections, TimeSource time) {
        ProbeSettings settings = requireNonNull(config.probe());
        this.tables = tables;
        this.writer = writer;

        this.time = time;
        this.publicUrl = requireNonNull(config.publicUrl());
        this.mailbox = requireNonNull(config.mail().bounces());
        this.imap = connections.to(mailbox);
        // Several installations may share a mailbox.
        this.mark = "Formferry probe "
                + Digests.name(config.publicBase(), config.kafka().topicPrefix())
                        .substring(0, 8);
        this.patience =
                Collections.max(List.of(SHORTEST_WAIT, Collections.min(List.of(settings.every(), LONGEST_WAIT))));
        String id = UUID.randomUUID().toString().replace("-", "");
        String to = requireNonNullElse(settings.to(), config.mail().sender()).address();
        Instant until = time.instant().plus(LONGEST_WAIT.multipliedBy(2));
        this.ticket = new ProbeTicket(id, to, mark + " " + id.substring(0, 12), until);
        writer.write(ProbeTicket.TYPE.put(RecordType.ONLY, ticket));
        this.age = time.stopwatch();
        this.sinceStep = time.overdueStopwatch();
    }

    /** Does what is due, and returns the result once there is one. The pauses grow with the probe's age. */
    Optional<ProbeResult> step() {
        boolean last = age.hasRun(patience);
        if (!last && !sinceStep.hasRun(Collections.min(List.of(age.elapsed().dividedBy(4), LONGEST_PAUSE)))) {
            return Optional.empty();
        }
        sinceStep.restart();
        if (unposted.isPresent() && !last) {
            unposted = post();
        }
        Optional<String> unread = Optional.empty();
        try {
            // The mailbox is searched even if the post seems to have failed, since only ingest's answer may have been
            // lost.
            Optional<ProbeMailbox.Arrival> arrival = imap.use(
                    mailbox, store -> new ProbeMailbox(store, mark).collect(ticket.subject(), mailbox.folder()));
            if (arrival.isPresent()) {
                return arrival.map(this::arrived);
            }
        } catch (Problem failure) {
            unread = Optional.of(String.valueOf(failure.getMessage()));
        }
        return last ? Optional.of(giveUp(unread)) : Optional.empty();
    }

    /** Posts the probe. Returns why the post failed, if it did. */
    private Optional<String> post() {
        HttpRequest request = HttpRequest.newBuilder(URI.create(publicUrl.plus(ProbeTicket.PATH)))
                .header("User-Agent", "Formferry")
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(ticket.id()))
                .build();
        try {
            HttpResponse<String> answer = Outbound.send(request, Duration.ofSeconds(10));
            if (answer.statusCode() != 200) {
                return Optional.of("it was answered with HTTP " + answer.statusCode());
            }
            return Optional.of("some other server than Formferry answered")
                    .filter(any -> !answer.body().equals(ProbeTicket.ANSWER));
        } catch (IOException failure) {
            return Optional.of(Outbound.explain(failure));
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new Problem("The probe was stopped.", stopped);
        }
    }

    private ProbeResult arrived(ProbeMailbox.Arrival arrival) {
        Authentication recorded = arrival.authentication();
        String text = arrival.junk()
                ? "The probe arrived in the junk folder (" + arrival.folder() + ") of " + ticket.to() + ". "
                        + recorded.describe()
                        + " Set up SPF, DKIM and DMARC for the sender's domain, as your relay's provider describes."
                : "The probe reached the inbox of " + ticket.to() + " within "
                        + Durations.describe(age.elapsed().plusSeconds(1)) + ". " + recorded.describe();
        return new ProbeResult(
                time.instant(), !arrival.junk(), text, recorded.spf(), recorded.dkim(), recorded.dmarc());
    }

    /** Ends the probe with a result that names the first step that failed. */
    private ProbeResult giveUp(Optional<String> unread) {
        boolean unsent = tables.of(NOTICE).current().get(ticket.noticeKey()).isPresent();
        writer.write(List.of(ProbeTicket.TYPE.remove(RecordType.ONLY), NOTICE.remove(ticket.noticeKey())));
        String text = unposted.map(why -> "The probe could not be posted to " + publicUrl + ": " + why
                        + ". Visitors may not reach that address either."
                        + " Check its DNS name, its certificate and the proxy.")
                .or(() -> Optional.of(
                                "The relay did not take the probe. The leading worker's log has the relay's answer.")
                        .filter(any -> unsent))
                .or(() -> unread.map(why -> "The probe could not be looked for: " + why))
                .orElse("The relay took the probe, and it did not arrive at " + ticket.to() + " within "
                        + Durations.describe(patience)
                        + ". Look at the relay's log, and check that mail.bounces is the mailbox of that address.");
        return new ProbeResult(time.instant(), false, text, null, null, null);
    }
}
