package dev.formferry.worker.mail;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.InboxRecalled;
import dev.formferry.storage.records.RecordType;
import dev.formferry.worker.engine.Leadership;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * Once a real relay is in use, makes dead letters of the visitors' mails that the inbox driver only wrote to files, so that a
 * replay sends them. Doing that twice changes nothing.
 */
@Component
final class InboxRecall {
    private static final Logger log = LoggerFactory.getLogger(InboxRecall.class);

    /** A mail that was under way when the driver changed has been recorded by then. */
    private static final Duration SETTLING = Duration.ofSeconds(3);

    private static final String ANSWER = "not sent: mail.driver was inbox, so the mail was only written to a file";

    private final Relays relays;
    private final Leadership leadership;
    private final KafkaClients clients;
    private final RecordWriter writer;
    private final TimeSource time;
    private final Stopwatch due;

    /** How far the outcomes have been gone through. */
    private final Map<TopicPartition, Long> positions = new HashMap<>();

    InboxRecall(Relays relays, Leadership leadership, KafkaClients clients, RecordWriter writer, TimeSource time) {
        this.relays = relays;
        this.leadership = leadership;
        this.clients = clients;
        this.writer = writer;
        this.time = time;
        this.due = time.stopwatch();
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void look() {
        boolean usesTheInbox = relays.main().inUse().settings().driver() == MailSettings.Driver.INBOX;
        boolean recalled = clients.tables().of(InboxRecalled.TYPE).size() > 0;
        if (usesTheInbox && recalled) {
            writer.write(InboxRecalled.TYPE.remove(RecordType.ONLY));
        }
        if (usesTheInbox || recalled || !leadership.isHeld()) {
            due.restart();
        } else if (due.hasRun(SETTLING)
                && clients.tables().of(InboxRecalled.TYPE).current().size() == 0) {
            recallAll();
            writer.write(InboxRecalled.TYPE.put(RecordType.ONLY, new InboxRecalled(time.instant())));
        }
    }

    private void recallAll() {
        try (TopicReader reader = new TopicReader(clients)) {
            for (TopicPartition outcomes : reader.partitions(clients.topics().outcomes())) {
                Map<String, Outcome> written = new HashMap<>();
                Map<TopicPartition, Long> from = Map.of(outcomes, positions.getOrDefault(outcomes, 0L));
                Map<TopicPartition, Long> end = reader.read(from, record -> {
                    Optional<Outcome> sent = OUTCOME.read(record.value()).filter(Outcome::wentToTheInbox);
                    written.compute(String.valueOf(record.key()), (key, earlier) -> sent.orElse(null));
                });
                recall(written.values(), outcomes.partition(), reader);
                positions.putAll(end);
            }
        }
    }

    private void recall(Collection<Outcome> written, int partition, TopicReader reader) {
        if (written.isEmpty()) {
            return;
        }
        Map<String, Optional<Submission>> visitors = reader.lastOf(
                List.of(new TopicPartition(clients.topics().submissions(), partition)),
                written.stream().map(Outcome::id).collect(toSet()),
                record -> SUBMISSION
                        .read(record.value())
                        .filter(post -> !post.hints().showATrial()));
        Table<Instant> cancelled = clients.tables().of(Cancellation.UP_TO).current();
        written.forEach(sent -> visitors.getOrDefault(sent.id(), Optional.empty())
                .filter(post -> !Cancellation.covers(cancelled.get(post.id()), post.receivedAt()))
                .ifPresent(post -> bury(post, sent, partition)));
    }

    /** The letter first, as always: a dead outcome without one counts as replayed. */
    private void bury(Submission post, Outcome sent, int partition) {
        Instant now = time.instant();
        History history = sent.history()
                .after(new History.Attempt(now, State.DEAD, ANSWER), List.of())
                .without(sent.history().reached());
        Outcome dead = sent.then(State.DEAD, now, history, null, null);
        writer.write(DEAD_LETTER.put(partition, dead.deadKey(), new Delivery(post, dead)));
        writer.write(OUTCOME.put(partition, dead.key(), dead));
        log.warn(
                "{} ({}) was only written to the inbox folder, and is now a dead letter. \"formferry dead replay {}\" sends it.",
                post.id(),
                post.form(),
                post.id());
    }
}
