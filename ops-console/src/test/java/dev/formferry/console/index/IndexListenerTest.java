package dev.formferry.console.index;

import static dev.formferry.console.index.TestIndex.TOPICS;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Submission;
import dev.formferry.model.time.TimeSource;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexListenerTest {
    private static final TopicPartition POSTS = new TopicPartition(TOPICS.submissions(), 0);

    /** It is always a few records behind, and finds a hundred more whenever it asks for the end. */
    private static final class Burst extends MockConsumer<String, byte[]> {
        final CountDownLatch askedTwice = new CountDownLatch(2);
        private long end = 100;

        Burst() {
            super("earliest");
            assign(List.of(POSTS));
        }

        @Override
        public OptionalLong currentLag(TopicPartition partition) {
            return OptionalLong.of(20);
        }

        @Override
        public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> partitions, Duration patience) {
            askedTwice.countDown();
            end += 100;
            return Map.of(POSTS, end);
        }
    }

    @Test
    void theIndexYieldsToABurstForAChoreButNotForSomebodyWhoWaits(@TempDir Path folder) throws Exception {
        try (TestIndex index = new TestIndex(folder)) {
            IndexListener listener = new IndexListener(index.writer, Map.of(POSTS, 0L), TimeSource.SYSTEM);
            Submission post = TestIndex.submission(0, "contact");
            Burst burst = new Burst();
            Map<TopicPartition, Long> later = Map.of(POSTS, 100L);

            CompletableFuture<Boolean> chore = CompletableFuture.supplyAsync(
                    () -> listener.awaitOffsets(later, Duration.ofMinutes(2), Indexer.Haste.YIELD),
                    task -> new Thread(task).start());
            CompletableFuture<Void> batch = CompletableFuture.runAsync(
                    () -> listener.onMessage(
                            List.of(TestIndex.record(TOPICS.submissions(), post.id(), SUBMISSION.bytesOf(post))),
                            burst),
                    task -> new Thread(task).start());
            assertThat(burst.askedTwice.await(30, TimeUnit.SECONDS)).isTrue();
            assertThat(batch).isNotDone();

            CompletableFuture<Boolean> person = CompletableFuture.supplyAsync(
                    () -> listener.awaitOffsets(later, Duration.ofMinutes(1), Indexer.Haste.HURRY),
                    task -> new Thread(task).start());
            assertThat(batch).succeedsWithin(Duration.ofSeconds(30));

            listener.onIdleContainer(later, null);
            assertThat(List.of(chore.get(), person.get())).containsOnly(true);
        }
    }
}
