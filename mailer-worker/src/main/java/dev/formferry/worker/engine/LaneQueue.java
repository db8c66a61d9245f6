package dev.formferry.worker.engine;

import dev.formferry.model.records.Destination;
import dev.formferry.storage.records.Lane;
import java.util.ArrayDeque;
import java.util.Deque;

/** What waits in one lane: either its first attempts or its retries. The {@link JobQueue}'s lock guards it. */
final class LaneQueue {

    /** About what a job takes in memory besides the text of its record. */
    private static final int OVERHEAD = 1024;

    /** A job counts for no more than this, so that a lane of large posts still has enough jobs to keep the senders busy. */
    private static final int HEAVIEST = 16 * 1024;

    final FormQueue form;
    final Lane lane;
    final boolean fresh;
    final Deque<Job> untried = new ArrayDeque<>();

    /** The jobs that the relay sent back. They are kept apart, so that the next trial is a mail that has not been tried. */
    final Deque<Job> sentBack = new ArrayDeque<>();

    /** How many of its records have been left in Kafka, for want of room. */
    int unread;

    int underWay;

    /** The sum of the weights of its jobs that wait in memory. */
    long weight;

    /** Tells which lane has gone longest without a new job: the lowest number. */
    long fed;

    LaneQueue(FormQueue form, Lane lane, boolean fresh) {
        this.form = form;
        this.lane = lane;
        this.fresh = fresh;
    }

    static int weightOf(Job job) {
        return Math.min(OVERHEAD + job.bytes(), HEAVIEST);
    }

    boolean isOfAutoReplies() {
        return lane.destination().equals(Destination.AUTO_REPLY);
    }

    int loaded() {
        return untried.size() + sentBack.size();
    }
}
