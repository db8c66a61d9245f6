package dev.formferry.console.changes;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.console.SteppedConsole;
import dev.formferry.console.TestInstallation;
import dev.formferry.console.index.NotFound;
import dev.formferry.console.index.TestIndex;
import dev.formferry.model.Problem;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ErasureTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "contact: {to: owner@example.com}");
    }

    static Stream<RecordKind> belongings() {
        return Stream.of(RecordKind.values())
                .filter(kind -> kind.owner() == RecordKind.Owner.SUBMISSION
                        && kind.topic().layout() != Topic.Layout.EXPIRING)
                .filter(kind -> kind != RecordKind.SUBMISSION && kind != RecordKind.OUTCOME);
    }

    @ParameterizedTest
    @MethodSource("belongings")
    void everyKindThatBelongsToASubmissionGoesWithItAndWithNoOther(RecordKind kind) {
        Submission erased = here.post("contact", "gone@example.com");
        Submission kept = here.post("contact", "kept@example.com");
        Stream.of(erased, kept).forEach(post -> storeAny(kind, post));

        erase(here.one, erased);

        assertThat(here.leftOf(erased)).isEmpty();
        assertThat(here.leftOf(kept)).contains(kind, RecordKind.SUBMISSION, RecordKind.CLAIM);
    }

    @Test
    void aRelaysWordsAndTheFilesGoToo() throws IOException {
        Submission post = here.attempt(here.post("contact", "gone@example.com", here.upload("cv", false)), State.DEAD);

        erase(here.one, post);

        assertThat(here.leftOf(post)).isEmpty();
        assertThat(folder.resolve("cv")).doesNotExist();
        assertThat(here.cancelled()).containsExactly(post.id());
    }

    @Test
    void anErasureThatACrashCutsShortAtAnyWriteIsFinishedByAnotherConsole() {
        // The first write records the activity, and the second is the cancellation.
        int write = 2;
        for (; ; write++) {
            Submission post = here.attempt(here.post("contact", "gone@example.com"), State.DEAD);
            here.one
                    .get(Editing.class)
                    .edit(post.id(), List.of(Field.of("email", "edited@example.com")), "admin", null);
            here.one.get(InboxWork.class).addNote(post.id(), "Ring back", "admin");
            if (!here.one.interrupt(() -> erase(here.one, post), write, () -> {
                throw new SteppedConsole.Crash();
            })) {
                break;
            }
            assertThat(here.leftOf(post)).contains(RecordKind.SUBMISSION);

            here.another.sweep();

            assertThat(here.leftOf(post))
                    .as("after a crash before write %d", write)
                    .isEmpty();
        }
        assertThat(write).isGreaterThan(7);
    }

    @Test
    void aFileThatCannotBeDeletedKeepsItsSubmissionAndATroubleUntilItCan() throws IOException {
        Submission post = here.post("contact", "gone@example.com", here.upload("cv", true));

        assertThatThrownBy(() -> erase(here.one, post))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("keeps trying");
        here.one.sweep();

        assertThat(here.cancelled()).as("so that the mail is not sent").containsExactly(post.id());
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK))
                .singleElement()
                .asString()
                .contains(folder.resolve("cv").toString());
        assertThatThrownBy(() -> here.another.get(Resending.class).resend(post.id()))
                .isInstanceOf(NotFound.class);

        Files.delete(folder.resolve("cv/obstacle"));
        here.one.sweep();

        assertThat(here.leftOf(post)).isEmpty();
        assertThat(here.kafka.troubles(Trouble.Kind.ERASURE_STUCK)).isEmpty();
    }

    @Test
    void aDeadLetterThatComesAfterTheErasureIsErasedToo() {
        Submission post = here.post("contact", "gone@example.com");
        erase(here.one, post);

        here.attempt(post, State.DEAD);
        here.another.sweep();

        assertThat(here.leftOf(post)).isEmpty();
    }

    @Test
    void aBounceThatComesAfterTheErasureIsErasedToo() {
        Submission post = here.attempt(here.post("contact", "gone@example.com"), State.SENT);
        erase(here.one, post);
        here.kafka.store(CANCELLATION.remove(post.id()));

        RecordTypes.writesOf(Stream.of(new DeliveryReport(
                        new MailReference(post.id(), Destination.OWNER, 1),
                        DeliveryReport.Kind.BOUNCE,
                        List.of("gone@example.com"),
                        "No such user",
                        here.time.instant())))
                .forEach(here.kafka::store);
        assertThat(here.leftOf(post)).containsOnly(RecordKind.DELIVERY_REPORT, RecordKind.WAITING_BOUNCE);
        here.another.sweep();

        assertThat(here.leftOf(post)).isEmpty();
    }

    @Test
    void whatBelongsToAnUnknownSubmissionWaitsADayForItAndADeadLetterForEver() {
        Submission unknown = TestIndex.submission(0, "contact");
        Submission unreadable = TestIndex.submission(1, "contact");
        storeAny(RecordKind.NOTE, unknown);
        storeAny(RecordKind.DEAD_LETTER, unreadable);

        here.one.sweep();
        assertThat(here.leftOf(unknown)).containsOnly(RecordKind.NOTE);

        here.time.advance(Duration.ofHours(25));
        here.one.sweep();
        assertThat(here.leftOf(unknown)).isEmpty();
        assertThat(here.leftOf(unreadable)).containsOnly(RecordKind.DEAD_LETTER);
    }

    @Test
    void aConsoleWhoseIndexLagsErasesNothingAndSaysSo() {
        Submission post = here.post("contact", "gone@example.com");
        here.one.sweep();
        here.one.indexer.lags = true;

        assertThatThrownBy(() -> erase(here.one, post)).hasMessageContaining("nothing was changed");
        assertThat(here.cancelled()).isEmpty();
    }

    @Test
    void whatAnIndexMissesBecauseItFallsBehindDuringTheErasureIsErasedLater() {
        Submission post = here.post("contact", "gone@example.com");

        here.one.interrupt(() -> erase(here.one, post), 0, () -> {
            here.one.indexer.lags = true;
            here.another.get(InboxWork.class).addNote(post.id(), "Ring back", "admin");
        });
        assertThat(here.leftOf(post)).containsOnly(RecordKind.NOTE);
        here.another.sweep();

        assertThat(here.leftOf(post)).isEmpty();
    }

    /** Erasure must not depend on what the record holds, since a later release may have written it. */
    private void storeAny(RecordKind kind, Submission post) {
        String key = kind.prefix() + post.id() + (kind == RecordKind.CORRECTION ? "" : "/more");
        here.kafka.store(topics ->
                new ProducerRecord<>(topics.nameOf(kind.topic()), 0, key, "{\"version\": 1}".getBytes(UTF_8)));
    }

    private static void erase(SteppedConsole console, Submission post) {
        console.get(Changes.class).erase(post.id());
    }
}
