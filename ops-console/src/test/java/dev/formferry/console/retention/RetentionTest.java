package dev.formferry.console.retention;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.TestInstallation;
import dev.formferry.console.changes.Changes;
import dev.formferry.console.changes.InboxWork;
import dev.formferry.console.changes.Resending;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.testing.MockKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetentionTest {
    private static final Duration PAST_RETENTION = Duration.ofDays(31);

    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @BeforeEach
    void install() {
        here = new TestInstallation(
                folder, "contact: {to: owner@example.com, retention: 30d}\nforever: {to: owner@example.com}");
    }

    @Test
    void whatIsFinishedExpiresAndWhatTheOwnerHasNotHadStaysAsATrouble() {
        List<Submission> expiring = List.of(
                here.attempt(here.post("contact", "sent@example.com"), State.SENT),
                here.spam("contact", "spam@example.com"));
        List<Submission> kept = new ArrayList<>(List.of(
                here.post("contact", "queued@example.com"),
                here.attempt(here.post("contact", "dead@example.com"), State.DEAD),
                here.attempt(here.post("forever", "other@example.com"), State.SENT)));
        here.time.advance(PAST_RETENTION);
        kept.add(here.attempt(here.post("contact", "young@example.com"), State.SENT));

        here.one.sweep();

        assertThat(expiring).allSatisfy(post -> assertThat(here.leftOf(post)).isEmpty());
        assertThat(kept).allSatisfy(post -> assertThat(here.leftOf(post)).contains(RecordKind.SUBMISSION));
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK))
                .singleElement()
                .asString()
                .contains("contact keeps submissions past its retention");

        here.another
                .get(InboxWork.class)
                .setDone(List.of(kept.get(0).id(), kept.get(1).id()), true, "admin");
        here.time.advance(Duration.ofSeconds(10));
        here.one.sweep();

        assertThat(kept.subList(0, 2))
                .allSatisfy(post -> assertThat(here.leftOf(post)).isEmpty());
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK)).isEmpty();
    }

    @Test
    void oneFileThatCannotBeDeletedHoldsUpNoOtherSubmission() throws IOException {
        Submission stuck = here.attempt(here.post("contact", "a@example.com", here.upload("stuck", true)), State.SENT);
        Submission other = here.attempt(here.post("contact", "b@example.com", here.upload("other", false)), State.SENT);
        here.time.advance(PAST_RETENTION);

        here.one.sweep();

        assertThat(here.leftOf(other)).isEmpty();
        assertThat(here.leftOf(stuck)).contains(RecordKind.SUBMISSION);
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK))
                .singleElement()
                .asString()
                .contains(folder.resolve("stuck").toString());

        here.time.advance(Duration.ofHours(1));
        here.one.sweep();
        assertThat(here.cancelled()).as("so that the erasure is tried again").containsExactly(stuck.id());
    }

    @Test
    void spamThatIsReleasedAtAnotherConsoleBeforeItIsChosenStays() {
        Submission post = here.spam("contact", "real@example.com");
        here.time.advance(PAST_RETENTION);
        here.one.indexer.awaitCurrent(Duration.ZERO);
        here.another.get(Resending.class).replay(post.id());

        // This console's index still shows spam when the pass begins.
        here.one.get(Expiry.class).eraseBefore(post.formKey(), here.time.instant());

        assertThat(here.leftOf(post)).contains(RecordKind.SUBMISSION);
        assertThat(here.cancelled()).isEmpty();
    }

    @Test
    void twoConsolesCanExpireTheSameSubmissionInAnyOrder() {
        int write = 0;
        for (boolean more = true; more; write++) {
            Submission post = here.attempt(here.post("contact", "a@example.com"), State.SENT);
            here.time.advance(PAST_RETENTION);

            more = here.one.interrupt(here.one::sweep, write, here.another::sweep);

            assertThat(here.leftOf(post))
                    .as("the other swept before write %d", write)
                    .isEmpty();
        }
        assertThat(write).isGreaterThan(4);
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK)).isEmpty();
    }

    @Test
    void theCancellationOfAnExpiredSubmissionGoesAfterFiveMinutesAndThatOfAnErasedOneAfterAWeek() {
        Submission expired = here.attempt(here.post("contact", "a@example.com"), State.SENT);
        Submission erased = here.post("forever", "b@example.com");
        here.time.advance(PAST_RETENTION);
        here.one.get(Changes.class).erase(erased.id());

        here.one.sweep();
        assertThat(here.cancelled()).containsOnly(expired.id(), erased.id());

        here.time.advance(Duration.ofMinutes(5));
        here.one.sweep();
        assertThat(here.cancelled()).containsOnly(erased.id());

        here.time.advance(Duration.ofDays(8));
        here.one.sweep();
        assertThat(here.cancelled())
                .as("while the workers have not passed its record")
                .containsOnly(erased.id());

        here.kafka.skipToEnd(MockKafka.TOPICS.submissions(), 1);
        here.time.advance(Duration.ofHours(1));
        here.one.sweep();
        assertThat(here.cancelled()).isEmpty();
    }

    @Test
    void aConsoleWhoseIndexKeepsLaggingErasesNothingAndSaysSoAfterFiveMinutes() {
        Submission post = here.attempt(here.post("contact", "a@example.com"), State.SENT);
        here.time.advance(Duration.ofDays(30).minusMinutes(1));
        here.one.sweep();
        here.one.indexer.lags = true;

        here.time.advance(Duration.ofMinutes(2));
        here.one.sweep();
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK)).isEmpty();

        here.time.advance(Duration.ofMinutes(4));
        here.one.sweep();
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK))
                .singleElement()
                .asString()
                .contains("cannot catch up");
        assertThat(here.leftOf(post)).contains(RecordKind.SUBMISSION);
    }
}
