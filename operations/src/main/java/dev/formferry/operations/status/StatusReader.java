package dev.formferry.operations.status;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.RESTORE;
import static dev.formferry.storage.records.RecordTypes.TROUBLE_REPORT;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.files.DiskSpace;
import dev.formferry.storage.kafka.BrokerDisks;
import dev.formferry.storage.kafka.Checkpoint;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicAudit;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.troubles.FailureStreak;
import dev.formferry.storage.troubles.ProbeResult;
import dev.formferry.storage.troubles.RefusedBrowser;
import dev.formferry.storage.troubles.ReportKeys;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Reads what the status is made of: offsets, the group's members, the last outcomes, and what the roles have reported. */
public final class StatusReader implements AutoCloseable {
    private static final int LATEST_OUTCOMES = 20;

    private final KafkaClients clients;
    private final Clock clock;

    private final TopicReader reader;

    /**
     * @param first the offset of a log's first unfinished record
     * @param finished how many of the log's records are finished. Where lanes have overtaken, that is more than {@code first}
     */
    private record Unfinished(long first, long finished) {

        Unfinished and(Unfinished other) {
            return new Unfinished(Math.min(first, other.first), Math.min(finished, other.finished));
        }
    }

    public StatusReader(KafkaClients clients, Clock clock) {
        this.clients = clients;
        this.reader = new TopicReader(clients);
        this.clock = clock;
    }

    public synchronized Status read() {
        Topics topics = clients.topics();
        Set<String> names = clients.topicNames();
        Map<TopicPartition, Unfinished> fresh = new HashMap<>();
        Map<TopicPartition, Unfinished> retries = new HashMap<>();
        Map<TopicPartition, Unfinished> freshMail = new HashMap<>();
        for (Channel channel : Channel.values()) {
            Collection<String> tiers = topics.retryTiers(channel, names).values();
            // A channel that was never used has no topics. A submission counts as waiting until every used channel has
            // tried it.
            if (!tiers.isEmpty()) {
                Map<TopicPartition, OffsetAndMetadata> commits = clients.commitsOf(channel);
                Map<TopicPartition, Unfinished> untried = unfinished(commits, List.of(topics.submissions()));
                untried.forEach((partition, one) -> fresh.merge(partition, one, Unfinished::and));
                retries.putAll(unfinished(commits, tiers));
                if (channel == Channel.MAIL) {
                    freshMail.putAll(untried);
                }
            }
        }
        Map<String, WorkerReport> reports =
                clients.tables().of(TROUBLE_REPORT).current().all();
        List<Status.LiveWorker> workers = workers(reports);
        Status.Backlog retrying = backlog(retries);
        Status.Backlog waiting = backlog(fresh);
        Status.Backlog waitingMail = freshMail.equals(fresh) ? waiting : backlog(freshMail);
        long dead = new DeadLetters(clients).count();
        Judgement judgement =
                new Judgement(workers, waitingMail, retrying.count(), dead, latestOutcomes(), clock.instant());
        Optional<ProbeResult> probe =
                clients.tables().of(ProbeResult.TYPE).current().get(RecordType.ONLY);
        List<Trouble> reported = reported(reports, workers, names);
        probe.flatMap(ProbeResult::trouble).ifPresent(reported::add);
        List<FailingDestination> failing = FailingDestination.among(
                clients.tables().of(FailureStreak.TYPE).current().values());
        return Status.of(waiting, retrying, dead, workers, judgement.troubles(reported), failing, probe.orElse(null));
    }

    private List<Outcome> latestOutcomes() {
        Map<String, Outcome> latest = new HashMap<>();
        reader.tail(
                clients.topics().outcomes(),
                LATEST_OUTCOMES,
                record -> OUTCOME.read(record.value())
                        .filter(outcome -> outcome.destination().equals(Destination.OWNER))
                        .ifPresent(outcome -> latest.put(outcome.key(), outcome)));
        return List.copyOf(latest.values());
    }

    private List<Trouble> reported(
            Map<String, WorkerReport> reports, List<Status.LiveWorker> workers, Set<String> topics) {
        List<Trouble> troubles = new ArrayList<>();
        if (clients.tables().of(RESTORE).current().get(RecordType.ONLY).isPresent()) {
            troubles.add(new Trouble(
                    Trouble.Kind.RESTORING,
                    "Workers wait for a restore to finish. If the restore was cut short, run it again."));
        }
        RecordsLost.latest(clients.tables()).flatMap(RecordsLost::trouble).ifPresent(troubles::add);

        reports.forEach((key, report) -> ReportKeys.kindOf(key)
                // A pause of the relay under mail is told with the workers.
                .filter(kind -> kind != Trouble.Kind.RELAY_PAUSED || report.relay() != null)
                .filter(kind -> ReportKeys.isStanding(kind, report.worker())
                        || workers.stream().anyMatch(worker -> worker.name().equals(report.worker())))
                .ifPresent(kind -> troubles.add(new Trouble(kind, String.valueOf(report.trouble()), report.relay()))));
        troubles.addAll(RefusedBrowser.troublesAmong(
                clients.tables().of(RefusedBrowser.TYPE).current().values()));
        TopicAudit.of(clients.cluster(), clients.admin(), topics)
                .losses()
                .forEach(loss -> troubles.add(new Trouble(Trouble.Kind.TOPICS_LOSE_RECORDS, loss)));
        BrokerDisks.of(clients.cluster(), clients.admin())
                .filter(DiskSpace::isFull)
                .ifPresent(disk -> troubles.add(
                        new Trouble(Trouble.Kind.DISK_FULL, "At Kafka the disk is full: " + disk.describe() + ".")));
        return troubles;
    }

    private Map<TopicPartition, Unfinished> unfinished(
            Map<TopicPartition, OffsetAndMetadata> commits, Collection<String> topics) {
        Map<TopicPartition, Unfinished> unfinished = new HashMap<>();
        reader.starts(topics.stream()
                        .flatMap(topic -> reader.partitions(topic).stream())
                        .toList())
                .forEach((partition, start) -> {
                    OffsetAndMetadata commit = commits.get(partition);
                    // Count a retry even if its record has expired: the retry is still owed, and a worker brings it
                    // back.
                    boolean timetable =
                            !partition.topic().equals(clients.topics().submissions());
                    unfinished.put(
                            partition,
                            commit == null || (!timetable && commit.offset() < start)
                                    ? new Unfinished(start, start)
                                    : new Unfinished(
                                            commit.offset(),
                                            commit.offset()
                                                    + Checkpoint.of(commit).finishedAhead()));
                });
        return unfinished;
    }

    private Status.Backlog backlog(Map<TopicPartition, Unfinished> logs) {
        Map<TopicPartition, Long> from =
                logs.entrySet().stream().collect(toMap(Map.Entry::getKey, log -> log.getValue().first));
        long count = reader.ends(logs.keySet()).entrySet().stream()
                .mapToLong(end -> Math.max(0, end.getValue() - requireNonNull(logs.get(end.getKey())).finished))
                .sum();
        Instant now = clock.instant();
        Instant oldest = count == 0
                ? now
                : reader.firstOf(from).stream()
                        .map(RecordTypes::receivedAt)
                        .filter(now::isAfter)
                        .min(Comparator.naturalOrder())
                        .orElse(now);
        return new Status.Backlog(count, Duration.between(oldest, now));
    }

    private List<Status.LiveWorker> workers(Map<String, WorkerReport> reports) {
        return clients.membersOf(Channel.MAIL).stream()
                .sorted(Comparator.comparing(MemberDescription::clientId))
                .map(member -> {
                    Optional<WorkerReport> report = Optional.ofNullable(reports.get(member.clientId()));
                    return new Status.LiveWorker(
                            member.clientId(),
                            member.host().replace("/", ""),
                            member.assignment().topicPartitions().size(),
                            report.map(WorkerReport::trouble).orElse(null),
                            report.map(WorkerReport::since).orElse(null));
                })
                .toList();
    }

    @Override
    public synchronized void close() {

        reader.close();
    }
}
