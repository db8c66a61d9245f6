package dev.formferry.storage.claims;

import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Claim;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two processes reserve one value. The second waits on its table, so the test acts for the first during that wait. */
class ClaimsTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final Claims one = newProcess();
    private final Claims another = newProcess();
    private final Reservation first = one.reserve("first");
    private final Reservation second = another.reserve("second");

    @BeforeEach
    void holdTheValue() {
        assertThat(first.add("seat")).isTrue();
    }

    @Test
    void theSecondLosesOnceTheFirstIsConfirmed() {
        whileTheSecondWaits(first::confirm);

        assertThat(second.add("seat")).isFalse();

        Stream.of(first, second).forEach(Reservation::close);
        assertThat(kafka.all(CLAIM)).containsExactly(new Claim("seat", "first", null));
        assertThat(first.keys()).containsExactly("seat/first");
        assertThat(List.of(another.isTaken("seat", "second"), another.isTaken("seat", "first")))
                .containsExactly(true, false);
    }

    @Test
    void theSecondWinsOnceTheFirstGivesUp() {
        whileTheSecondWaits(first::close);

        assertThat(second.add("seat")).isTrue();
    }

    @Test
    void theSecondGivesUpWithoutAnAnswerAndWinsOnceACrashedHoldHasRunOut() {
        kafka.beforeEachPoll = () -> time.advance(Duration.ofSeconds(1));

        assertThatThrownBy(() -> second.add("seat")).hasMessage("No answer.");
        second.close();
        time.advance(Duration.ofSeconds(30));

        assertThat(another.reserve("third").add("seat")).isTrue();
    }

    @Test
    void aClaimThatKafkaRefusesAfterItsSubmissionIsStoredIsWrittenLater() {
        kafka.refusesWrites = true;
        assertThat(first.confirm()).isFalse();
        first.close();
        kafka.refusesWrites = false;
        assertThat(kafka.all(CLAIM))
                .as("the hold")
                .singleElement()
                .extracting(Claim::until)
                .isNotNull();

        one.writeOwed();
        time.advance(Duration.ofHours(1));

        assertThat(second.add("seat")).isFalse();
    }

    /** The first poll shows the second process its own hold, and the next is its wait for its turn. */
    private void whileTheSecondWaits(Runnable action) {
        AtomicInteger polls = new AtomicInteger();
        kafka.beforeEachPoll = () -> {
            if (polls.incrementAndGet() == 2) {
                action.run();
            }
        };
    }

    private Claims newProcess() {
        KafkaClients clients = kafka.newClients();
        Config config = Configs.of("mail: {driver: inbox}");
        Claims claims = new Claims(
                kafka.newWatch(() -> config),
                () -> clients.tables().of(CLAIM),
                new RecordWriter(clients, Patience.OPERATOR),
                time,
                () -> new Problem("No answer."));
        claims.table().current();
        return claims;
    }
}
