package dev.formferry.console.index;

import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.History;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.testing.TestPosts;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.spam.SpamMark;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A real index file, fed with records as Kafka would hand them over. */
public final class TestIndex implements AutoCloseable {
    static final Topics TOPICS = new Topics("formferry.");
    public static final Instant NOW = Instant.parse("2030-01-10T12:00:00Z");

    public final Submissions submissions;

    final IndexWriter writer;

    public TestIndex(Path folder) {
        IndexFile file = new IndexFile(folder.resolve("console.db"));
        submissions = new Submissions(file);
        file.prepare("a test", LocalDate.MIN);
        writer = new IndexWriter(file.openForWriting(), TOPICS);
        writer.completeOn(LocalDate.EPOCH);
    }

    public static Submission submission(int minute, String form, Field... fields) {
        Instant at = NOW.plusSeconds(60L * minute);
        return TestPosts.submission(
                SubmissionIds.next(at),
                form,
                at,
                List.of(fields),
                List.of(),
                Submission.Hints.NONE,
                List.of(Destination.OWNER),
                List.of(),
                false,
                null);
    }

    /** Something that was held for this reason. */
    public static Submission held(Submission post, String reason) {
        return TestPosts.submission(
                post.id(),
                post.form(),
                post.receivedAt(),
                post.fields(),
                post.files(),
                post.hints(),
                post.destinations(),
                List.of(),
                false,
                reason);
    }

    public Submission add(Submission submission) {
        writer.apply(List.of(record(TOPICS.submissions(), submission.id(), SUBMISSION.bytesOf(submission))));
        return submission;
    }

    public void mark(Submission post, boolean spam, Instant at) {
        writer.apply(List.of(
                new ConsumerRecord<>(TOPICS.marks(), 0, 7, post.id(), SpamMark.TYPE.bytesOf(new SpamMark(spam, at)))));
    }

    public void apply(Write write) {
        ProducerRecord<String, byte[]> record = write.in(TOPICS);
        writer.apply(List.of(new ConsumerRecord<>(record.topic(), 0, 7, record.key(), record.value())));
    }

    public void send(Submission post) {
        post.deliveries()
                .forEach(one -> writer.apply(List.of(record(
                        TOPICS.outcomes(),
                        one.key(),
                        OUTCOME.bytesOf(one.then(State.SENT, NOW, History.NONE, null, null))))));
    }

    public void unmark(Submission post) {
        writer.apply(List.of(record(TOPICS.marks(), post.id(), null)));
    }

    /** As far as an erasure has come just before it removes the submission itself. */
    public void beginErasing(Submission post) {
        post.deliveries()
                .forEach(one ->
                        writer.apply(List.of(record(TOPICS.outcomes(), one.key(), OUTCOME.bytesOf(one.erased(NOW))))));
        unmark(post);
    }

    public void erase(Submission post) {
        writer.apply(List.of(record(TOPICS.submissions(), post.id(), null), record(TOPICS.marks(), post.id(), null)));
    }

    static ConsumerRecord<String, byte[]> record(String topic, String key, byte[] value) {
        return new ConsumerRecord<>(topic, 0, 7, key, value == null ? null : value);
    }

    @Override
    public void close() {
        writer.close();
    }
}
