package dev.formferry.worker.engine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Keeps a slow target from taking every sender. Its jobs beyond a few wait here, beside the queue and without a thread,
 * so that other targets' jobs pass. The queue's lock guards it.
 */
final class DestinationLimits {
    private static final int MOST_WAITING = 1000;

    private final int perTarget;
    private final Map<String, Integer> underWay = new HashMap<>();
    private final Map<String, Deque<Job>> waiting = new HashMap<>();

    DestinationLimits(int perTarget) {
        this.perTarget = perTarget;
    }

    boolean isBusy(Job job) {
        return underWay.getOrDefault(job.target(), 0) >= perTarget;
    }

    /** Makes the job wait for its target. Returns false if too many jobs wait for that target already. */
    boolean park(Job job) {
        Deque<Job> line = waiting.computeIfAbsent(job.target(), first -> new ArrayDeque<>());
        return line.size() < MOST_WAITING && line.add(job);
    }

    void started(Job job) {
        underWay.merge(job.target(), 1, Integer::sum);
    }

    /** Returns the job that may go in its place. */
    Optional<Job> ended(Job job) {
        underWay.computeIfPresent(job.target(), (target, count) -> count == 1 ? null : count - 1);
        return Optional.ofNullable(waiting.get(job.target())).map(Deque::poll);
    }

    /** Removes and returns all waiting jobs. */
    List<Job> takeAll() {
        List<Job> all = waiting.values().stream().flatMap(Deque::stream).toList();
        waiting.clear();
        return all;
    }
}
