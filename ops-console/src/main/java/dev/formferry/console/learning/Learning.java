package dev.formferry.console.learning;

import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Marks;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.RecordView;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Keeps each form's filter true to its marks. It is trained from nothing each time, so what was erased leaves no trace. */
@Component
public final class Learning {
    private static final RecordView<String> TRAINED_ON = RecordTypes.FILTER.view((record, filter) -> filter.marks());

    /** The most posts to learn from, for each of the three kinds: spam, real and unmarked. */
    private static final int MOST_POSTS = 2_000;

    private final KafkaWatch kafka;
    private final Indexer indexer;
    private final Marks marks;
    private final Tables tables;
    private final RecordWriter writer;
    private long learnedUpTo;

    Learning(KafkaWatch kafka, Indexer indexer, Marks marks, Tables tables, RecordWriter writer) {
        this.kafka = kafka;
        this.indexer = indexer;
        this.marks = marks;
        this.tables = tables;
        this.writer = writer;
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void learn() {
        long read = kafka.has(kafka.cluster().topics().marks()) ? indexer.lessonsRead() : 0;
        if (read != learnedUpTo && indexer.isComplete() && indexer.awaitCurrent(Duration.ofSeconds(5))) {
            retrainWhatHasChanged();
            learnedUpTo = read;
        }
    }

    private void retrainWhatHasChanged() {
        Map<String, String> fingerprints = marks.fingerprints(MOST_POSTS);
        Map<String, String> known = tables.of(TRAINED_ON).current().all();
        writer.write(known.keySet().stream()
                .filter(form -> !fingerprints.containsKey(form))
                .flatMap(form -> Stream.of(Knowledge.TYPE.remove(form), RecordTypes.FILTER.remove(form)))
                .toList());
        fingerprints.forEach((form, fingerprint) -> {
            if (!fingerprint.equals(known.get(form))) {
                Lessons.Learned learned = new Lessons(
                                marks.latest(form, true, MOST_POSTS, Example::of),
                                marks.latest(form, false, MOST_POSTS, Example::of),
                                marks.leftUnmarked(form, MOST_POSTS, Example::of))
                        .learn();

                writer.write(List.of(
                        Knowledge.TYPE.put(form, learned.knowledge()),
                        RecordTypes.FILTER.put(form, learned.filter().trainedOn(fingerprint))));
            }
        });
    }
}
