package dev.formferry.worker.pipeline;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.records.Outcome;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/** One partition number while it is this worker's: a lane for each topic, and the ledger they share. */
final class OwnedPartition {
    private final int number;
    private final Map<String, Lane> lanes = new LinkedHashMap<>();
    private final Ledger ledger = new Ledger();

    OwnedPartition(int number) {
        this.number = number;
    }

    int number() {
        return number;
    }

    Ledger ledger() {
        return ledger;
    }

    Collection<Lane> lanes() {
        return lanes.values();
    }

    Lane lane(String topic) {
        return requireNonNull(lanes.get(topic), topic);
    }

    /** Never the replay tier, where a retry would spin. */
    int lastTier() {
        return Math.max(1, lanes.values().stream().mapToInt(Lane::tier).max().orElse(1));
    }

    void addLane(TopicPartition source, int tier, long start) {
        lanes.put(source.topic(), new Lane(this, source, tier, start));
    }

    /** Takes in an earlier owner's outcome, if a record that it makes stale may still come. */
    void recall(Outcome outcome, long offset) {
        if (outcome.repeatsUntil() != null || Ledger.isAhead(outcome.trail(), offsets())) {
            ledger.note(outcome, offset);
        }
    }

    /** What may be committed now, by topic. */
    Map<String, Long> offsets() {
        Map<String, Long> offsets = new HashMap<>();
        lanes.forEach((topic, lane) -> offsets.put(topic, lane.firstUnfinished()));
        return offsets;
    }
}
