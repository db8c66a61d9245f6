package dev.formferry.console.index;

import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** Feeds a real index from a Kafka in memory, and only when somebody waits for the index. */
public final class TestIndexer extends Indexer {
    /** The index reads nothing meanwhile. */
    public boolean lags;

    private final MockKafka kafka;
    private final IndexWriter writer;

    public TestIndexer(IndexFile file, MockKafka kafka) {
        super(file, null, null, null);
        this.kafka = kafka;
        file.prepare("a test", LocalDate.MIN);
        writer = new IndexWriter(file.openForWriting(), MockKafka.TOPICS);
        writer.completeOn(LocalDate.EPOCH);
    }

    @Override
    public boolean isComplete() {
        return true;
    }

    @Override
    public boolean awaitCurrent(Duration patience) {
        if (!lags) {
            Map<TopicPartition, Long> positions = writer.positions();
            writer.apply(Stream.of(Topic.values())
                    .filter(Topic::isOfSubmissions)
                    .flatMap(kafka::records)
                    .filter(record -> record.offset()
                            >= positions.getOrDefault(new TopicPartition(record.topic(), record.partition()), 0L))
                    .toList());
        }
        return !lags;
    }

    @Override
    public synchronized void close() {
        writer.close();
    }
}
