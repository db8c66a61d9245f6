package dev.formferry.console.operations;

import static dev.formferry.model.stored.RecordTypes.SUBMISSION;

import dev.formferry.console.index.Indexed;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.kafka.Write;
import dev.formferry.model.spam.SpamMark;
import java.time.Clock;
import java.util.List;
import org.springframework.stereotype.Component;

/** Teaches the spam filter. */
@Component
public record SpamMarking(Changes changes, KafkaWatch kafka, Topics topics, RecordWriter writer, Clock clock) {
    /** What is held and is not spam is released too. */
    public void mark(List<String> ids, boolean spam) {
        changes.toEach(ids, rows -> {
            kafka.require(topics.marks());
            SpamMark mark = new SpamMark(spam, clock.instant());
            writer.write(rows.stream()
                    .filter(row -> !spam && row.submission().spam() != null)
                    .map(SpamMarking::release)
                    .toList());
            return writer.write(
                    rows.stream().map(row -> SpamMark.TYPE.put(row.id(), mark)).toList());
        });
    }

    /** One record under the same key replaces the spam, so a release is never half done. */
    static Write release(Indexed row) {
        return SUBMISSION.put(row.partition(), row.id(), row.submission().released());
    }
}
