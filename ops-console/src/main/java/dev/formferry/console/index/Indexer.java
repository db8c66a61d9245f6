package dev.formferry.console.index;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.Background;
import dev.formferry.model.Problem;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.kafka.TopicReader;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.text.Resources;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the index up with the topics, in rounds that each read to their ends. */
public final class Indexer implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Indexer.class);
    private static final Duration PAUSE = Duration.ofMillis(500);
    private static final int BATCH_BYTES = 4 * 1024 * 1024;

    /** Raise the first number when the schema or the folding changes. Folding also follows the JDK's Unicode. */
    private static final String FORMAT = "1/" + Runtime.version().feature();

    /** Tombstones are kept for 30 days. An index that was off for longer may have missed an erasure. */
    private static final Duration LONGEST_SLEEP = Duration.ofDays(28);

    private final IndexFile file;
    private final KafkaWatch kafka;
    private final Clock clock;
    private final Background background = new Background("indexer", this::round);
    private final Semaphore wanted = new Semaphore(0);
    private volatile CompletableFuture<Void> nextRound = new CompletableFuture<>();
    private volatile boolean complete;
    private @Nullable Sql sql;
    private @Nullable TopicReader reader;

    public Indexer(IndexFile file, KafkaWatch kafka, Clock clock) {
        this.file = file;
        this.kafka = kafka;
        this.clock = clock;
    }

    public void start() {
        background.start();
    }

    public boolean isComplete() {
        return complete;
    }

    /** Waits until all that is in Kafka now is in the index, and returns whether that happened in time. */
    public boolean awaitCurrent(Duration patience) {
        CompletableFuture<Void> round = nextRound;
        wanted.release();
        return kafka.isUp()
                && round.thenApply(done -> true)
                        .exceptionally(failed -> false)
                        .completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
                        .join();
    }

    private Duration round() throws InterruptedException {
        if (!kafka.isUp()) {
            return Duration.ofMillis(100);
        }
        wanted.drainPermits();
        CompletableFuture<Void> round = nextRound;
        nextRound = new CompletableFuture<>();
        try {
            catchUp(open());
            round.complete(null);
        } catch (Problem problem) {
            recoverFrom(problem);
            return Duration.ofSeconds(2);
        } finally {
            round.cancel(false);
        }
        // Either way a round follows; someone who waits for one only ends the pause early.
        boolean unused = wanted.tryAcquire(PAUSE.toMillis(), TimeUnit.MILLISECONDS);
        return Duration.ZERO;
    }

    private void catchUp(Sql open) {
        Topics topics = kafka.cluster().topics();
        IndexWriter writer = new IndexWriter(open, topics);
        TopicReader topicReader = reader == null ? new TopicReader(kafka.cluster()) : reader;
        reader = topicReader;
        Map<TopicPartition, Long> positions = writer.positions();
        Stream.of(topics.submissions(), topics.outcomes(), topics.dead())
                .flatMap(topic -> topicReader.partitions(topic).stream())
                .forEach(partition -> positions.putIfAbsent(partition, 0L));
        List<ConsumerRecord<String, byte[]>> batch = new ArrayList<>();
        AtomicInteger bytes = new AtomicInteger();
        Map<TopicPartition, Long> ends = topicReader.read(positions, record -> {
            batch.add(record);
            if (bytes.addAndGet(100 + record.serializedValueSize()) > BATCH_BYTES) {
                writer.apply(batch);
                batch.clear();
                bytes.set(0);
            }
        });
        if (positions.entrySet().stream()
                .anyMatch(position -> position.getValue() > ends.getOrDefault(position.getKey(), 0L))) {
            discard("Kafka holds less than it does, as after a restore");
            return;
        }
        Optional<String> today = Optional.of(LocalDate.now(clock).toString());
        if (!open.fact(Submissions.COMPLETE_ON).equals(today)) {
            open.update("replace into facts values (?, ?)", Submissions.COMPLETE_ON, today.get());
        }
        writer.apply(batch);
        complete = true;
    }

    private Sql open() {
        if (sql != null && !Files.exists(file.path())) {
            discard("its file is gone");
        }
        if (sql != null) {
            return sql;
        }
        String source = FORMAT + "/" + topicId();
        Sql opened = file.openForWriting();
        sql = opened;
        boolean slept = opened.fact(Submissions.COMPLETE_ON)
                .filter(day ->
                        LocalDate.parse(day).plusDays(LONGEST_SLEEP.toDays()).isBefore(LocalDate.now(clock)))
                .isPresent();
        Optional<String> builtFrom = opened.fact("source");
        if (builtFrom.isEmpty()) {
            opened.script(Resources.text("console/schema.sql"));
            opened.update("insert into facts values ('source', ?)", source);
            opened.commit();
        } else if (slept || !builtFrom.get().equals(source)) {
            discard(slept ? "it is weeks old" : "it was made by another release or from another Kafka");
            return open();
        }
        return opened;
    }

    private String topicId() {
        String topic = kafka.cluster().topics().submissions();
        try (Admin admin = kafka.cluster().admin()) {
            return requireNonNull(kafka.cluster()
                            .await(admin.describeTopics(List.of(topic)).allTopicNames())
                            .get(topic))
                    .topicId()
                    .toString();
        }
    }

    private void recoverFrom(Problem problem) {
        if (problem instanceof Sql.Failure failure && failure.damaged) {
            discard("its file is damaged");
        } else {
            if (problem instanceof Sql.Failure) {
                log.warn("{} Posts and mail are not affected.", problem.getMessage());
            }
            disconnect();
        }
    }

    private void discard(String why) {
        log.info("Rebuilding the console's index from Kafka: {}.", why);
        complete = false;
        disconnect();
        file.delete();
    }

    private void disconnect() {
        if (sql != null) {
            sql.close();
        }
        sql = null;
    }

    @Override
    public void close() {
        background.abort();
        disconnect();
        if (reader != null) {
            reader.close();
        }
    }
}
