package dev.formferry.worker.engine;

import dev.formferry.storage.records.Lane;
import dev.formferry.storage.records.Stretch;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Reads the records again that were left in Kafka, for the lanes that have room by now. */
final class BacklogReader implements AutoCloseable {

    private final JobQueue queue;
    private final JobLoader loader;
    private final Pieces pieces;
    private boolean oldestNext;

    private record Start(PartitionCursor cursor, Stretch stretch) {}

    BacklogReader(JobQueue queue, JobLoader loader, Pieces pieces) {
        this.queue = queue;
        this.loader = loader;
        this.pieces = pieces;
    }

    /** Reads one piece of one log. Returns false if no lane is hungry, or if Kafka has not answered yet. */
    boolean readOnce(List<PartitionCursor> cursors) {
        if (!queue.hasUnread()) {
            forget();
            return false;
        }
        Start start = oldestStretch(cursors, whomToReadFor(queue.hungry())).orElse(null);
        if (start == null) {
            return false;
        }
        Optional<Pieces.Piece> piece = pieces.at(start.cursor.source(), start.stretch.first());
        piece.ifPresent(found -> share(start.cursor, found));
        return piece.isPresent();
    }

    void forget() {
        pieces.forget();
    }

    /**
     * Quiet forms come first. Of the other readings, every second is for the lane that has gone longest without a job. The
     * rest are for whichever lane is furthest behind, which keeps the lanes together, so that one reading serves many.
     */
    private List<JobQueue.Hungry> whomToReadFor(List<JobQueue.Hungry> hungry) {
        OptionalInt best =
                hungry.stream().flatMapToInt(lane -> lane.rank().stream()).min();
        if (best.isPresent()) {
            return hungry.stream().filter(lane -> lane.rank().equals(best)).toList();
        }
        oldestNext = !oldestNext;
        return oldestNext
                ? hungry
                : hungry.stream().min(Comparator.comparingLong(JobQueue.Hungry::fed)).stream()
                        .toList();
    }

    private static Optional<Start> oldestStretch(List<PartitionCursor> cursors, List<JobQueue.Hungry> lanes) {
        Start oldest = null;
        for (PartitionCursor cursor : cursors) {
            for (JobQueue.Hungry lane : cursor.unread().isEmpty() ? List.<JobQueue.Hungry>of() : lanes) {
                Stretch stretch = lane.fresh() == cursor.isFresh()
                        ? cursor.unreadIn(lane.lane()).orElse(null)
                        : null;
                if (stretch != null && (oldest == null || isOlder(stretch, oldest.stretch))) {
                    oldest = new Start(cursor, stretch);
                }
            }
        }
        return Optional.ofNullable(oldest);
    }

    private static boolean isOlder(Stretch one, Stretch other) {
        return one.written() < other.written() || (one.written() == other.written() && one.first() < other.first());
    }

    /** Every lane whose stretch begins in the piece takes its records from it, until that lane is full. */
    private void share(PartitionCursor cursor, Pieces.Piece piece) {
        Map<Lane, Stretch> reading = new HashMap<>();
        long first = piece.until();
        for (Stretch stretch : cursor.unread()) {
            if (piece.has(stretch.first())) {
                reading.put(stretch.lane(), stretch);
                first = Math.min(first, stretch.first());
            }
        }
        long written = Long.MIN_VALUE;
        for (ConsumerRecord<String, byte[]> record : piece.records()) {
            if (record.offset() >= first && !reading.isEmpty()) {
                for (Lane lane : loader.lanesOf(record)) {
                    reading.computeIfPresent(
                            lane,
                            (same, stretch) -> offer(cursor, record, stretch).orElse(null));
                }
                written = record.timestamp();
            }
        }
        for (Stretch stretch : reading.values()) {
            loader.setUnread(
                    cursor, stretch.lane(), stretch.from(piece.until(), 0, Math.max(written, stretch.written())));
        }
        // Kept until newer pieces push it out, it would live long enough to reach the old generation.
        if (cursor.unread().stream().allMatch(stretch -> stretch.first() >= piece.until())) {
            pieces.forget(piece);
        }
    }

    /** Returns what is left of the stretch, if its lane reads on. */
    private Optional<Stretch> offer(PartitionCursor cursor, ConsumerRecord<String, byte[]> record, Stretch stretch) {
        Lane lane = stretch.lane();
        if (record.offset() < stretch.first() || record.offset() > stretch.last()) {
            return Optional.of(stretch);
        }
        if (!queue.hasRoom(lane, cursor.isFresh(), false)) {
            loader.setUnread(cursor, lane, stretch.from(record.offset(), 0, record.timestamp()));
            return Optional.empty();
        }
        Optional<Stretch> left = stretch.from(record.offset() + 1, 1, record.timestamp());
        loader.load(cursor, record, lane);
        loader.setUnread(cursor, lane, left);
        return left;
    }

    @Override
    public void close() {
        pieces.close();
    }
}
