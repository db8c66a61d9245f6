package dev.formferry.worker.mail;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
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
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/**
 * Once a form has a real relay, makes dead letters of its visitors' mails that the inbox driver only wrote to files, so that
 * a replay sends them. Doing that twice changes nothing.
 */
@Component
final class InboxRecall {
    private static final Logger log = LoggerFactory.getLogger(InboxRecall.class);

    /** A mail that was under way when the driver changed has been recorded by then. */
    private static final Duration SETTLING = Duration.ofSeconds(3);

    private static final String ANSWER = "not sent: the driver was inbox, so the mail was only written to a file";

    /** Stands for the forms that have left the file, whose relay is no longer known and counts as the main one. */
    private static final String UNKNOWN_FORMS = "*";

    private final Forms forms;
    private final Relays relays;
    private final Leadership leadership;
    private final KafkaClients clients;
    private final RecordWriter writer;
    private final TimeSource time;
    private final Stopwatch due;

    /** How far the outcomes have been gone through. */
    private final Map<TopicPartition, Long> positions = new HashMap<>();

    /** The keys of the forms whose mail went to the inbox at the last look. */
    private Set<String> stillInInbox = Set.of();

    InboxRecall(
            Forms forms,
            Relays relays,
            Leadership leadership,
            KafkaClients clients,
            RecordWriter writer,
            TimeSource time) {
        this.forms = forms;
        this.relays = relays;
        this.leadership = leadership;
        this.clients = clients;
        this.writer = writer;
        this.time = time;
        this.due = time.stopwatch();
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void look() {
        Table<InboxRecalled> markers = clients.tables().of(InboxRecalled.TYPE);
        Map<String, MailSettings> inUse = new HashMap<>(forms.get().allRelays());
        relays.used().forEach(pair -> inUse.put(pair.name, pair.inUse().settings()));
        Set<String> inboxes = inUse.entrySet().stream()
                .filter(relay -> relay.getValue().driver() == MailSettings.Driver.INBOX)
                .map(Map.Entry::getKey)
                .collect(toSet());
        boolean nothingSends = inboxes.size() == inUse.size();
        Set<String> before = stillInInbox;
        stillInInbox = nothingSends || inboxes.isEmpty() ? Set.of() : formsOf(inboxes);
        if (markers.values()
                .anyMatch(marker -> nothingSends || !marker.exceptedForms().containsAll(stillInInbox))) {
            writer.write(InboxRecalled.TYPE.remove(RecordType.ONLY));
        }
        if (nothingSends || !stillInInbox.equals(before) || isRecalled(markers) || !leadership.isHeld()) {
            due.restart();
        } else if (due.hasRun(SETTLING) && !isRecalled(markers.current())) {
            recallAll();
            writer.write(InboxRecalled.TYPE.put(RecordType.ONLY, new InboxRecalled(time.instant(), stillInInbox)));
        }
    }

    private Set<String> formsOf(Set<String> inboxes) {
        return Stream.concat(
                        Stream.of(UNKNOWN_FORMS).filter(any -> inboxes.contains(Config.MAIN_RELAY)),
                        forms.withDeleted().entrySet().stream()
                                .filter(form ->
                                        inboxes.contains(form.getValue().mail().relayName()))
                                .map(Map.Entry::getKey))
                .collect(toSet());
    }

    private boolean isRecalled(Table<InboxRecalled> markers) {
        return markers.values().anyMatch(marker -> stillInInbox.containsAll(marker.exceptedForms()));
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
                if (recall(written.values(), outcomes.partition(), reader)) {
                    positions.putAll(end);
                }
            }
        }
    }

    /** Returns false if it has left some for later, because their form's mail still goes to the inbox. */
    private boolean recall(Collection<Outcome> written, int partition, TopicReader reader) {
        if (written.isEmpty()) {
            return true;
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
                .filter(post -> !staysInInbox(post))
                .ifPresent(post -> bury(post, sent, partition)));
        return visitors.values().stream().flatMap(Optional::stream).noneMatch(this::staysInInbox);
    }

    private boolean staysInInbox(Submission post) {
        return stillInInbox.contains(forms.withDeleted().containsKey(post.formKey()) ? post.formKey() : UNKNOWN_FORMS);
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
