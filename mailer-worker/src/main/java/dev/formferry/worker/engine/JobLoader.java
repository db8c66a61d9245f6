package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.Heading;
import dev.formferry.storage.records.Lane;
import dev.formferry.storage.records.StoredDelivery;
import dev.formferry.storage.records.Stretch;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.UnreadableRecord;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns a record into the job of one of its lanes, or leaves it in Kafka if the lane has no room. */
final class JobLoader {

    /** The ten minutes of an idempotency key, and one for clocks that disagree. */
    private static final Duration REPEAT_WINDOW = Duration.ofMinutes(11);

    /** How many bytes of an unreadable record fit in a dead letter once encoded. Formferry writes no larger record. */
    private static final int LARGEST_BURIED = Cluster.LARGEST_RECORD / 8 * 5;

    private final Channel channel;
    private final JobQueue queue;
    private final Timetable timetable;
    private final Clock clock;

    JobLoader(Channel channel, JobQueue queue, Timetable timetable, Clock clock) {
        this.channel = channel;
        this.queue = queue;
        this.timetable = timetable;
        this.clock = clock;
    }

    /** The lanes of this channel in which the record stands. Unreadable records have a lane of their own. */
    List<Lane> lanesOf(ConsumerRecord<String, byte[]> record) {
        if (record.value() == null) {
            return List.of();
        }
        List<Lane> lanes = new ArrayList<>(2);
        for (Lane lane :
                Heading.of(record.value()).map(Heading::lanes).orElseGet(() -> List.of(new Lane("", unreadable(""))))) {
            if (lane.destination().channel() == channel && !lanes.contains(lane)) {
                lanes.add(lane);
            }
        }
        return lanes;
    }

    /** For a record at the cursor's head. */
    void loadOrLeave(PartitionCursor cursor, ConsumerRecord<String, byte[]> record) {
        for (Lane lane : lanesOf(record)) {
            if (queue.hasRoom(lane, cursor.isFresh(), true)) {
                load(cursor, record, lane);
            } else {
                Stretch one = Stretch.of(lane, record.offset(), record.timestamp());
                setUnread(cursor, lane, cursor.unreadIn(lane).map(one::plus).or(() -> Optional.of(one)));
            }
        }
    }

    /** Queues the lane's job, unless its step is finished or under way. */
    void load(PartitionCursor cursor, ConsumerRecord<String, byte[]> record, Lane lane) {
        Instant now = clock.instant();
        deliveryIn(cursor, record, lane, now)
                .filter(delivery -> cursor.partition().outcomes().tryStart(delivery.soFar()))
                .ifPresent(delivery -> {
                    Job job = new Job(
                            cursor,
                            Stretch.of(lane, record.offset(), record.timestamp()),
                            record.value().length,
                            now,
                            delivery);
                    cursor.start(job);
                    queue.add(job);
                });
    }

    void setUnread(PartitionCursor cursor, Lane lane, Optional<Stretch> stretch) {
        int change = cursor.setUnread(lane, stretch);
        if (change != 0) {
            queue.countUnread(lane, cursor.isFresh(), change);
        }
    }

    private Optional<StoredDelivery> deliveryIn(
            PartitionCursor cursor, ConsumerRecord<String, byte[]> record, Lane lane, Instant now) {
        try {
            for (Delivery delivery : Delivery.owedBy(record.value())) {
                if (delivery.destination().equals(lane.destination())) {
                    Outcome soFar = delivery.soFar();
                    return Optional.of(
                            delivery.with((timetable.isHurried(cursor, soFar.at(), now) ? soFar.hurried() : soFar)
                                    .read(
                                            record.topic(),
                                            record.offset(),
                                            repeatsUntil(cursor, record, delivery.submission(), now))));
                }
            }
            return Optional.empty();
        } catch (UnreadableRecord unreadable) {
            // Every channel reads submissions, and may do so for several lanes. One dead letter is enough.
            boolean buries = lanesOf(record).get(0).equals(lane)
                    && (!cursor.isFresh() || channel == Channel.MAIL || hasNoMail(record));
            return buries
                    ? Optional.of(burial(record, String.valueOf(unreadable.getMessage()), now))
                    : Optional.empty();
        }
    }

    private static boolean hasNoMail(ConsumerRecord<String, byte[]> record) {
        return Heading.of(record.value())
                .filter(heading -> heading.lanes().stream()
                        .noneMatch(lane -> lane.destination().channel() == Channel.MAIL))
                .isPresent();
    }

    private static @Nullable Instant repeatsUntil(
            PartitionCursor cursor, ConsumerRecord<String, byte[]> record, Submission submission, Instant now) {
        if (cursor.tier() == Topics.REPLAY_TIER) {
            return now.plus(REPEAT_WINDOW);
        }
        return cursor.isFresh() && submission.repeatable()
                ? Instant.ofEpochMilli(record.timestamp()).plus(REPEAT_WINDOW)
                : null;
    }

    private StoredDelivery burial(ConsumerRecord<String, byte[]> record, String reason, Instant now) {
        String place = record.topic() + "-" + record.partition() + "-" + record.offset();
        String id = record.key() != null && SubmissionIds.isId(record.key())
                ? record.key()
                : SubmissionIds.derive(List.of(place));
        // The dead letter gets a destination of its own, so that it does not count against the real delivery once the
        // record can be read.
        Outcome soFar = Outcome.queued(id, "", unreadable(place), now).read(record.topic(), record.offset(), null);
        byte[] bytes = Arrays.copyOf(record.value(), Math.min(record.value().length, LARGEST_BURIED));
        return new StoredDelivery.Unreadable(bytes, reason, soFar);
    }

    private Destination unreadable(String place) {
        return new Destination(channel.label() + ":unreadable:" + place);
    }
}
