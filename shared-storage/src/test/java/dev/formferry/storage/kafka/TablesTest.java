package dev.formferry.storage.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TablesTest {
    private static final RecordType<Word> FRUIT = RecordKind.ALERT.memo(Word.class);
    private static final RecordType<Word> TREES = RecordKind.NOTICE.memo(Word.class);
    private static final TopicPartition PARTITION = new TopicPartition("formferry.workers", 0);

    private final List<ConsumerRecord<String, byte[]>> log = new CopyOnWriteArrayList<>();
    private final List<MockConsumer<String, byte[]>> consumers = new ArrayList<>();
    private final Cluster cluster =
            new Cluster("mock:9092", new KafkaSettings("formferry.", 1, null, Map.of(), Map.of()));
    private Uuid topicId = Uuid.randomUuid();
    private boolean exists = true;
    private long end;
    private int questions;

    record Word(String text) {}

    @AutoClose
    private final KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM) {
        @Override
        public Consumer<String, byte[]> consumer(Map<String, Object> tuning) {
            MockConsumer<String, byte[]> consumer = new MockConsumer<>("none") {
                @Override
                public synchronized ConsumerRecords<String, byte[]> poll(Duration timeout) {
                    log.stream()
                            .filter(record -> record.offset() >= position(PARTITION))
                            .forEach(this::addRecord);
                    ConsumerRecords<String, byte[]> records = super.poll(timeout);
                    seek(PARTITION, end);
                    return records;
                }

                @Override
                public synchronized long position(TopicPartition partition, Duration timeout) {
                    if (!partition.equals(PARTITION)) {
                        throw new org.apache.kafka.common.errors.TimeoutException("no leader");
                    }
                    return super.position(partition, timeout);
                }
            };
            consumer.updateBeginningOffsets(Map.of(PARTITION, 0L));
            consumers.add(consumer);
            return consumer;
        }

        @Override
        protected TopicEnds endsOf(String topic, Duration patience) {
            questions++;
            if (topic.endsWith("dead")) {
                throw new Problem("no leader");
            }
            if (topic.endsWith("cancelled")) {
                return new TopicEnds(topicId, Map.of(new TopicPartition(topic, 0), 0L));
            }
            return exists ? new TopicEnds(topicId, Map.of(PARTITION, end)) : TopicEnds.NONE;
        }
    };

    private final Tables tables = clients.tables();

    @Test
    void aTableHasTheLastValueOfEachOfItsOwnKeys() {
        store(
                FRUIT.put("a", new Word("apple")),
                FRUIT.put("b", new Word("banana")),
                TREES.put("a", new Word("ash")),
                FRUIT.put("a", new Word("apricot")),
                FRUIT.remove("b"),
                FRUIT.putBytes(0, "c", "garbage".getBytes(UTF_8)),
                topics -> new ProducerRecord<>(PARTITION.topic(), null, new byte[0]));

        assertThat(tables.of(FRUIT).current().all()).containsExactly(Map.entry("a", new Word("apricot")));
    }

    @Test
    void anotherTablesListingSparesTheQuestionAboutAMissingTopicIfItIsRecentEnough() {
        exists = false;
        Table<Word> fruit = tables.of(FRUIT);
        clients.noteListing(Set.of(), TimeSource.SYSTEM.nanos());
        int before = questions;

        assertThat(fruit.catchUp(Duration.ofHours(1))).isTrue();
        assertThat(questions).isEqualTo(before);

        assertThat(fruit.catchUp(Duration.ZERO)).isTrue();
        assertThat(questions).isEqualTo(before + 1);
    }

    @Test
    void aTableOfKeysKeepsNoRowsAndKnowsEachKeyUntilItIsRemovedOrTheTopicIsMadeAnew() {
        Table<Word> keys = tables.keysOf(FRUIT.view((record, word) -> word));
        IntStream.range(0, 6_000).forEach(n -> store(FRUIT.put("key " + n % 5_000, new Word("apple"))));
        IntStream.range(0, 3_000).forEach(n -> store(FRUIT.remove("key " + 2 * n)));

        assertThat(keys.current().size()).isZero();
        assertThat(IntStream.range(0, 6_000)).allMatch(n -> keys.contains("key " + n) == (n < 5_000 && n % 2 == 1));

        log.clear();
        end = 0;
        topicId = Uuid.randomUuid();
        assertThat(keys.current().contains("key 1")).isFalse();
    }

    @Test
    void tablesShareOneConsumerAndALateOneStillGetsEverything() {
        store(FRUIT.put("a", new Word("apple")), TREES.put("a", new Word("ash")));
        long version = tables.of(FRUIT).current().version();

        assertThat(tables.of(TREES).current().get("a")).contains(new Word("ash"));
        assertThat(tables.of(FRUIT).version()).as("nothing is applied twice").isEqualTo(version);
        store(FRUIT.remove("a"), TREES.remove("a"));
        tables.poll();
        assertThat(tables.of(FRUIT).size() + tables.of(TREES).size()).isZero();
        assertThat(consumers).filteredOn(consumer -> !consumer.closed()).hasSize(1);
    }

    @Test
    void aKeyKeepsItsPlaceWhenItIsWrittenAgain() {
        store(
                FRUIT.put("x/2", new Word("first")),
                FRUIT.put("x/1", new Word("second")),
                FRUIT.put("y/1", new Word("other")),
                FRUIT.put("x/2", new Word("first")));

        assertThat(tables.of(FRUIT).current().startingWith("x/"))
                .extracting(Word::text)
                .containsExactly("first", "second");
    }

    @Test
    void aTopicThatDoesNotExistIsEmptyAndCostsNoConsumerUntilItIsMade() {
        exists = false;
        Table<Word> fruit = tables.of(FRUIT);
        assertThat(fruit.hasBeenRead()).isFalse();

        tables.notice(Map.of());
        assertThat(fruit.hasBeenRead() && fruit.catchUp(Duration.ZERO)).isTrue();
        assertThat(consumers).isEmpty();

        exists = true;
        store(FRUIT.put("a", new Word("apple")));
        tables.notice(Map.of(PARTITION.topic(), topicId));
        tables.poll();
        assertThat(fruit.size()).isOne();
    }

    @Test
    void aGapThatCompactionLeftBeforeTheEndIsNotWaitedFor() {
        store(FRUIT.put("a", new Word("apple")));
        end += 5;

        assertThat(tables.of(FRUIT).catchUp(Duration.ZERO)).isTrue();
    }

    @Test
    void aTopicThatWasMadeAnewStartsItsTableAfresh() {
        store(FRUIT.put("a", new Word("apple")), FRUIT.put("b", new Word("banana")));
        tables.of(FRUIT).current();

        topicId = Uuid.randomUuid();
        log.clear();
        end = 0;
        store(FRUIT.put("c", new Word("cherry")));

        assertThat(tables.of(FRUIT).current().all()).containsOnlyKeys("c");
    }

    @Test
    void aLogThatBecameShorterIsReadAgainAndWhatItLostIsForgotten() {
        store(FRUIT.put("a", new Word("apple")), FRUIT.put("b", new Word("banana")));
        tables.of(FRUIT).current();

        log.clear();
        end = 0;
        store(FRUIT.put("c", new Word("cherry")));
        consumers.get(0).setPollException(new OffsetOutOfRangeException(Map.of(PARTITION, 2L)));

        consumers.get(0).updateEndOffsets(Map.of(PARTITION, end));
        tables.poll();
        assertThat(tables.of(FRUIT).hasBeenRead()).as("while it is read again").isFalse();
        assertThat(tables.of(FRUIT).current().all()).containsOnlyKeys("c");
        assertThat(tables.of(FRUIT).hasBeenRead()).isTrue();
    }

    @Test
    void aFailureIsToldAndTheNextQuestionGoesOnFromWhereTheTableStood() {
        tables.of(FRUIT).current();
        tables.poll();
        store(FRUIT.put("a", new Word("apple")));
        consumers.get(0).setPollException(new KafkaException("broken"));

        assertThatThrownBy(() -> tables.of(FRUIT).current())
                .isInstanceOf(Problem.class)
                .hasMessageContaining("broken");
        assertThat(tables.of(FRUIT).current().size()).isOne();
    }

    @Test
    void callersWhoTolerateSomeLagShareOneQuestion() {
        IntStream.range(0, 100)
                .forEach(n -> assertThat(tables.of(FRUIT).catchUp(Duration.ofHours(1)))
                        .isTrue());

        assertThat(questions).isOne();
    }

    @Test
    void oneTablesTroubleHoldsUpNoOther() {
        tables.of(RecordTypes.DEAD_LETTER);
        tables.of(RecordTypes.CANCELLATION);
        Table<Object> choking = tables.of(FRUIT.view((record, word) -> {
            throw new IllegalArgumentException();
        }));
        Table<Word> fruit = tables.of(FRUIT);
        store(FRUIT.put("a", new Word("apple")));

        tables.notice(Map.of("formferry.dead", topicId, "formferry.cancelled", topicId, PARTITION.topic(), topicId));
        tables.poll();

        assertThat(fruit.get("a")).contains(new Word("apple"));
        assertThat(choking.hasBeenRead()).isTrue();
        assertThat(questions).as("one for each topic").isEqualTo(3);
    }

    private void store(Write... writes) {
        for (Write write : writes) {
            ProducerRecord<String, byte[]> record = write.in(cluster.topics());
            log.add(new ConsumerRecord<>(record.topic(), 0, end++, record.key(), record.value()));
        }
    }
}
