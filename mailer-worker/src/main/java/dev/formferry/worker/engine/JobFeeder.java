package dev.formferry.worker.engine;

import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Keeps the queue filled for one membership. It looks at every record as soon as it is due, so that a quiet form's post is
 * seen however deep the backlog before it is. What finds no room is read again when its lane has room.
 */
final class JobFeeder implements AutoCloseable {

    /** Between so many readings for the lanes that are behind, the feeder looks for new posts. */
    private static final int READINGS_AT_ONCE = 16;

    /** If the backlog cannot be read for this long, mail goes on without waiting for it. */
    private static final Duration LONGEST_STALL = Duration.ofSeconds(3);

    /**
     * While a backlog drains, the feeder rests this long between polls. Waiting in the poll would end with every post, and a
     * fetch for each post of a flood costs more than this delay.
     */
    private static final Duration REST = Duration.ofMillis(20);

    /** The rest is shorter if more jobs than this were started during the last, so that their lane does not run empty. */
    private static final int JOBS_PER_REST = 40;

    /** How often the queue is compared with the settings. */
    private static final Duration REVIEW = Duration.ofSeconds(1);

    private final JobQueue queue;
    private final JobLoader loader;
    private final Timetable timetable;
    private final BacklogReader backlog;
    private final TimeSource time;
    private final Stopwatch sinceRead;
    private final Stopwatch sinceReview;
    private boolean lookingAhead;
    private long started;

    JobFeeder(JobQueue queue, Timetable timetable, Pieces pieces, TimeSource time) {
        this.queue = queue;
        this.timetable = timetable;
        this.loader = new JobLoader(timetable.channel(), queue, timetable, time);
        this.backlog = new BacklogReader(queue, loader, pieces);
        this.time = time;
        this.sinceRead = time.stopwatch();
        this.sinceReview = time.stopwatch();
    }

    /** No job starts until the backlog of these cursors has been looked through, since a quiet form's post may be its last record. */
    void takeOver(List<PartitionCursor> cursors) {
        cursors.forEach(cursor -> cursor.unread()
                .forEach(stretch -> queue.countUnread(stretch.lane(), cursor.isFresh(), stretch.count())));
        lookingAhead = true;
        queue.setHeld(true);
        sinceRead.restart();
    }

    /** Drops what waits from these cursors, and waits for their jobs that are under way. */
    void handOver(List<PartitionCursor> cursors) {
        Set<PartitionCursor> leaving = Set.copyOf(cursors);
        cursors.forEach(cursor -> cursor.unread()
                .forEach(stretch -> queue.countUnread(stretch.lane(), cursor.isFresh(), -stretch.count())));
        queue.withdraw(job -> leaving.contains(job.cursor()));
        backlog.forget();
    }

    /** Returns how long to rest before the next call, or empty if there is nothing to do until a record arrives. */
    Optional<Duration> feed(List<PartitionCursor> cursors) {
        timetable.requests().noticeNew();
        if (sinceReview.hasRun(REVIEW)) {
            sinceReview.restart();
            queue.review();
        }
        boolean retriesMoved = false;
        for (PartitionCursor cursor : cursors) {
            retriesMoved |= moveHead(cursor) && !cursor.isFresh();
        }
        if (lookingAhead
                && !cursors.stream().allMatch(PartitionCursor::hasSeenTheBacklog)
                && !sinceRead.hasRun(LONGEST_STALL)) {
            return cursors.stream().allMatch(cursor -> !cursor.isFresh() || cursor.hasSeenTheBacklog())
                    ? Optional.of(REST)
                    : Optional.empty();
        }
        boolean more = readForHungryLanes(cursors);
        if (lookingAhead
                && (sinceRead.hasRun(LONGEST_STALL)
                        || queue.hungry().stream().noneMatch(lane -> lane.rank().isPresent()))) {
            lookingAhead = false;
            queue.setHeld(false);
        }
        long before = started;
        started = queue.started();
        if (more) {
            return Optional.of(Duration.ZERO);
        }
        return retriesMoved || (started > before && queue.hasUnread())
                ? Optional.of(started - before > JOBS_PER_REST ? REST.dividedBy(4) : REST)
                : Optional.empty();
    }

    /** Returns whether any record was due. */
    private boolean moveHead(PartitionCursor cursor) {
        Instant now = time.instant();
        long before = cursor.head();
        while (cursor.hasBuffered() && timetable.isDue(cursor, now)) {
            loader.loadOrLeave(cursor, cursor.take());
        }
        // New posts do not count, or they would keep the queue held for a partition that cannot be read.
        if (cursor.head() != before && before < cursor.endAtTakeover()) {
            sinceRead.restart();
        }
        return cursor.head() != before;
    }

    /** Returns whether lanes may still be hungry. */
    private boolean readForHungryLanes(List<PartitionCursor> cursors) {
        for (int reading = 0; reading < READINGS_AT_ONCE; reading++) {
            if (!backlog.readOnce(cursors)) {
                return false;
            }
            sinceRead.restart();
        }
        return true;
    }

    @Override
    public void close() {
        backlog.close();
    }
}
