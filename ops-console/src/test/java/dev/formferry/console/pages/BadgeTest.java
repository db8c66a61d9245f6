package dev.formferry.console.pages;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.index.TestIndex;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.testing.TestPosts;
import dev.formferry.storage.records.Delivery;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadgeTest {

    @ParameterizedTest
    @CsvSource({
        "SENT, DEAD, sent, sent",
        "SENT, RETRYING, sent, sent",
        "SENT, DISCARDED, sent, sent",
        "DEAD, SENT, dead, not delivered",
        "DEAD, DEAD, dead, not delivered",
        "RETRYING, SENT, retrying, delayed"
    })
    void aSubmissionIsRedOnlyIfItsOwnerLacksIt(
            State mail, State autoReply, String tone, String words, @TempDir Path folder) {
        Submission post = TestPosts.submission(
                SubmissionIds.next(TestIndex.NOW),
                "contact",
                TestIndex.NOW,
                List.of(),
                List.of(),
                Submission.Hints.NONE,
                List.of(Destination.OWNER, Destination.AUTO_REPLY),
                List.of(),
                false,
                null);
        try (TestIndex index = new TestIndex(folder)) {
            index.add(post);
            for (Outcome queued : post.deliveries()) {
                Outcome outcome = queued.then(
                        queued.destination().equals(Destination.OWNER) ? mail : autoReply,
                        TestIndex.NOW,
                        History.NONE,
                        null,
                        null);
                index.apply(OUTCOME.put(outcome.key(), outcome));
                if (outcome.state() == State.DEAD) {
                    index.apply(DEAD_LETTER.put(outcome.deadKey(), new Delivery(post, outcome)));
                }
            }

            assertThat(Badge.of(index.submissions.find(post.id()).orElseThrow(), false))
                    .isEqualTo(new Badge(tone, words));
        }
    }
}
