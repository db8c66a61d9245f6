package dev.formferry.console.index;

import static dev.formferry.storage.records.RecordTypes.CORRECTION;
import static dev.formferry.storage.records.RecordTypes.DELIVERY_REPORT;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.spam.SpamMark;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Applies records to the index. The result does not depend on how the topics interleave. */
final class IndexWriter implements AutoCloseable {
    static final int ID_BITS = 20;

    /** So many submissions share their queries, and are in memory as objects at one time. */
    private static final int PORTION = 200;

    private final Sql sql;
    private final Topics topics;
    private final Tally tally = new Tally();

    private final AtomicLong erasures = new AtomicLong();

    private record Arrival(long seq, Submission submission, int partition, byte[] body) {}

    IndexWriter(Sql sql, Topics topics) {
        this.sql = sql;
        this.topics = topics;
    }

    /** The first row number of a moment. */
    static long seqAt(Instant time) {
        return Math.max(0, Math.min(time.toEpochMilli(), Long.MAX_VALUE >> ID_BITS)) << ID_BITS;
    }

    static Instant timeOf(long seq) {
        return Instant.ofEpochMilli(seq >> ID_BITS);
    }

    /** Notes that the index has had everything on this day. */
    synchronized void completeOn(LocalDate day) {
        sql.update("replace into facts values (?, ?)", Submissions.COMPLETE_ON, day.toString());
        sql.commit();
    }

    @Override
    public synchronized void close() {
        sql.close();
    }

    synchronized Map<TopicPartition, Long> positions() {
        return sql.map(
                "select topic, part, next from positions",
                row -> Map.entry(new TopicPartition(row.getString(1), row.getInt(2)), row.getLong(3)));
    }

    /** How many of its transactions have removed a submission. */
    long erasures() {
        return erasures.get();
    }

    /** One transaction, which holds the positions too, so that a crash neither skips nor repeats. */
    synchronized void apply(List<ConsumerRecord<String, byte[]>> records) {
        Map<String, List<ConsumerRecord<String, byte[]>>> submissions = new HashMap<>();
        Set<String> reported = new HashSet<>();
        boolean textRemoved = false;
        Set<String> touched = new HashSet<>();
        Map<TopicPartition, Long> positions = new HashMap<>();
        for (ConsumerRecord<String, byte[]> record : records) {
            positions.put(new TopicPartition(record.topic(), record.partition()), record.offset() + 1);
            if (record.key() == null) {
                continue;
            }
            String id = record.key().split("/", 2)[0];
            if (record.topic().equals(topics.submissions())) {
                submissions.computeIfAbsent(id, first -> new ArrayList<>(1)).add(record);
            } else if (record.topic().equals(topics.reports())) {
                reported.add(id);
                textRemoved |= applyReport(id, record);
            } else if (record.topic().equals(topics.inbox())) {
                textRemoved |= InboxRows.apply(record, sql);
            } else if (record.topic().equals(topics.corrections())) {
                textRemoved |= applyCorrection(id, record);
                submissions.putIfAbsent(id, new ArrayList<>());
            } else {
                touched.add(id);
                if (record.topic().equals(topics.dead())) {
                    applyDead(id, record);
                } else if (record.topic().equals(topics.marks())) {
                    applyMark(id, record);
                } else {
                    applyOutcome(record);
                }
            }
        }
        boolean removed = false;
        for (List<String> ids : inPortions(oldestFirst(submissions))) {
            removed |= applySubmissions(ids, submissions);
        }
        reported.addAll(removed ? submissions.keySet() : Set.of());
        noteStrays(reported);
        touched.removeAll(submissions.keySet());
        inPortions(List.copyOf(touched)).forEach(this::updateStates);
        tally.writeTo(sql);
        positions.forEach((partition, next) ->
                sql.update("replace into positions values (?, ?, ?)", partition.topic(), partition.partition(), next));
        if (removed || textRemoved) {
            sql.commitAndScrub();
        } else {
            sql.commit();
        }
        if (removed) {
            erasures.incrementAndGet();
        }
    }

    /** Rows that are added in the order of their time fill each page once, though they come from many partitions. */
    private static List<String> oldestFirst(Map<String, List<ConsumerRecord<String, byte[]>>> byId) {
        return byId.entrySet().stream()
                .sorted(Comparator.comparingLong(one ->
                        one.getValue().isEmpty() ? 0 : one.getValue().get(0).timestamp()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static List<List<String>> inPortions(List<String> ids) {
        return IntStream.iterate(0, start -> start < ids.size(), start -> start + PORTION)
                .mapToObj(start -> ids.subList(start, Math.min(start + PORTION, ids.size())))
                .toList();
    }

    /** Returns whether one was removed. */
    private boolean applySubmissions(List<String> ids, Map<String, List<ConsumerRecord<String, byte[]>>> byId) {
        boolean erased = false;
        Map<String, Indexed> known = findAll(ids);
        List<Arrival> arrivals = new ArrayList<>();
        for (String id : ids) {
            Indexed row = known.get(id);
            Map<Integer, byte[]> copies = row == null ? new HashMap<>() : takeOut(row);
            for (ConsumerRecord<String, byte[]> record : byId.getOrDefault(id, List.of())) {
                erased |= copies.remove(record.partition()) != null && record.value() == null;
                if (record.value() != null) {
                    copies.put(record.partition(), record.value());
                }
            }
            // The same one shows whichever came first: one that is not spam, if there is one, and then the earliest.
            List<Arrival> readable = copies.entrySet().stream()
                    .flatMap(copy -> arrival(id, copy.getKey(), copy.getValue()).stream())
                    .sorted(Comparator.comparing((Arrival one) -> one.submission.spam() != null)
                            .thenComparingLong(Arrival::seq))
                    .toList();
            readable.stream().findFirst().ifPresent(arrivals::add);
            readable.stream()
                    .skip(1)
                    .forEach(copy -> sql.update("insert into copies values (?, ?, ?)", id, copy.partition, copy.body));
        }
        // The search index writes a new segment whenever a row number goes down.
        arrivals.sort(Comparator.comparingLong(Arrival::seq));
        StateFacts facts = StateFacts.of(ids, sql);
        Map<String, byte[]> corrections = sql.map(
                "select id, body from corrections where id in " + Sql.LIST,
                row -> Map.entry(row.getString(1), row.getBytes(2)),
                Sql.listOf(ids));
        arrivals.forEach(arrival ->
                insert(arrival, facts.stateOf(arrival.submission), corrections.get(arrival.submission.id())));
        return erased;
    }

    private static Optional<Arrival> arrival(String id, int partition, byte[] body) {
        return SUBMISSION
                .read(body)
                .filter(submission -> submission.id().equals(id))
                .map(submission -> new Arrival(
                        seqAt(submission.receivedAt()) | (id.hashCode() & ((1 << ID_BITS) - 1)),
                        submission,
                        partition,
                        body));
    }

    private void insert(Arrival arrival, OverallState overall, byte @Nullable [] correction) {
        Submission submission = arrival.submission;
        long seq = arrival.seq;
        while (sql.update(
                        "insert into submissions values (?, ?, ?, ?, ?, ?, ?, ?, exists (select 1 from done where id = ?2)) on conflict (seq) do nothing",
                        seq,
                        submission.id(),
                        submission.formKey(),
                        overall.state(),
                        overall.finished(),
                        arrival.partition,
                        arrival.body,
                        correction)
                == 0) {
            seq++;
        }
        tally.add(seq, overall, 1);
        Submission shown = CORRECTION
                .read(correction)
                .map(edit -> edit.applyTo(submission))
                .orElse(submission);
        sql.update("insert into search (rowid, words) values (?, ?)", seq, Words.of(shown));
    }

    /** Removes a submission, and returns its records by partition. */
    private Map<Integer, byte[]> takeOut(Indexed row) {
        Map<Integer, byte[]> copies = new HashMap<>(sql.map(
                "select part, body from submissions where id = ?1 union all select part, body from copies where id = ?1",
                found -> Map.entry(found.getInt(1), found.getBytes(2)),
                row.id()));
        sql.update("delete from copies where id = ?", row.id());
        sql.update(
                "insert into search (search, rowid, words) values ('delete', ?, ?)",
                row.seq(),
                Words.of(row.submission()));
        sql.update("delete from submissions where seq = ?", row.seq());
        tally.add(row.seq(), row.overall(), -1);
        return copies;
    }

    private void applyOutcome(ConsumerRecord<String, byte[]> record) {
        OUTCOME.read(record.value())
                .ifPresent(outcome -> sql.update(
                        "replace into outcomes values (?, ?, ?, ?)",
                        outcome.id(),
                        outcome.destination().name(),
                        outcome.state().name(),
                        record.value()));
    }

    private void applyDead(String id, ConsumerRecord<String, byte[]> record) {
        sql.update(
                record.value() == null
                        ? "delete from dead where id = ? and key = ?"
                        : "replace into dead values (?, ?)",
                id,
                record.key());
    }

    /** Returns whether one was removed. */
    private boolean applyCorrection(String id, ConsumerRecord<String, byte[]> record) {
        if (record.value() == null) {
            return sql.update("delete from corrections where id = ?", id) > 0;
        }
        sql.update("replace into corrections values (?, ?)", id, record.value());
        return false;
    }

    private void applyMark(String id, ConsumerRecord<String, byte[]> record) {
        SpamMark.TYPE
                .read(record.value())
                .ifPresentOrElse(
                        mark -> sql.update(
                                "replace into marks values (?, ?, ?)",
                                id,
                                mark.spam(),
                                mark.at().toEpochMilli()),
                        () -> sql.update("delete from marks where id = ?", id));
    }

    /** Returns whether one was removed. */
    private boolean applyReport(String id, ConsumerRecord<String, byte[]> record) {
        Optional<DeliveryReport> report = DELIVERY_REPORT.read(record.value());
        report.ifPresent(one -> sql.update(
                "replace into reports values (?, ?, ?, ?)",
                id,
                record.key(),
                one.at().toEpochMilli(),
                record.value()));
        return report.isEmpty() && sql.update("delete from reports where id = ? and key = ?", id, record.key()) > 0;
    }

    /** Keeps the list of strays to those ids that have reports and no submission. */
    private void noteStrays(Set<String> changed) {
        changed.forEach(id -> sql.update(
                "replace into strays select ?1 where not exists (select 1 from submissions where id = ?1)", id));
        sql.update(
                "delete from strays where exists (select 1 from submissions where id = strays.id) or not exists (select 1 from reports where id = strays.id)");
    }

    private void updateStates(List<String> ids) {
        Map<String, Indexed> known = findAll(ids);
        StateFacts facts = StateFacts.of(known.keySet(), sql);
        for (Indexed row : known.values()) {
            OverallState overall = facts.stateOf(row.submission());
            sql.update(
                    "update submissions set state = ?, finished = ? where seq = ?",
                    overall.state(),
                    overall.finished(),
                    row.seq());
            tally.add(row.seq(), row.overall(), -1);
            tally.add(row.seq(), overall, 1);
        }
    }

    private Map<String, Indexed> findAll(List<String> ids) {
        return sql
                .query(
                        "select " + Indexed.OWN_COLUMNS + " from submissions s where id in " + Sql.LIST,
                        Indexed::read,
                        Sql.listOf(ids))
                .stream()
                .collect(toMap(Indexed::id, row -> row));
    }
}
