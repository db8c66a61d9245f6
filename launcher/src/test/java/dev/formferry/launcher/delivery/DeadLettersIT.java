package dev.formferry.launcher.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.operations.deadletters.DeadLetterActions;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Delivery;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DeadLettersIT {
    @AutoClose
    final Stack stack = new Stack().forms(Stack.CONTACT + "\nother: {to: owner@example.test}");

    private final TestRelay relay = stack.relay;

    @BeforeEach
    void refuseEverything() {
        relay.onRecipient = recipient -> {
            throw TestRelay.reply("550 5.1.1 no such user");
        };
        stack.start();
    }

    @Test
    void lettersAreListedShownChosenAndDiscarded() {
        String kept = stack.site.submit("contact", "message=Line%1B[2J%0Atwo");
        String discarded = stack.site.submit("other");
        stack.awaitDead(2);

        assertThat(stack.command("dead", "list", "--form", "contact", "--since", "1h")
                        .out())
                .contains(kept, "550 5.1.1 no such user")
                .doesNotContain(discarded);
        assertThat(stack.command("dead", "list", "--since", "2999-01-01", "--json")
                        .json())
                .isEmpty();
        assertThat(stack.command("dead", "show", kept).out()).contains("message: Line [2J\n      two", "550 5.1.1");
        assertThat(stack.command("dead", "discard", "--all", "--dry-run").out()).contains(kept, discarded);
        assertThat(stack.command("dead", "discard").exit()).isEqualTo(2);
        assertThat(stack.command("dead", "discard", kept, "mistyped").err())
                .contains("mistyped", "Nothing was changed");
        assertThat(stack.command("dead", "discard", "--form", "other").out()).contains("Discarded 1 dead letter.");

        assertThat(stack.dead())
                .extracting(letter -> letter.path("id").asString())
                .containsExactly(kept);
    }

    @Test
    void aReplayThatFailsAgainIsOneNewLetterAndNoLoop() {
        stack.site.submit("contact", 5);
        stack.awaitDead(5);

        assertThat(stack.command("dead", "replay", "--all", "--json")
                        .json()
                        .path("replayed")
                        .asInt())
                .isEqualTo(5);

        stack.awaitIdle();
        assertThat(stack.dead())
                .hasSize(5)
                .allMatch(letter -> letter.path("attempts").asInt() == 2);
    }

    @Test
    @Tag("drill")
    void twoLongReplaysAtOnceShowProgressAndDoubleNothing() {
        List<String> ids = stack.site.submit("contact", 1000);
        stack.awaitDead(1000);
        relay.onRecipient = recipient -> {};

        List<Stack.Output> replays = Stack.inParallel(2, 2, () -> stack.command("dead", "replay", "--all"));

        stack.awaitIdle();
        assertThat(replays)
                .allMatch(replay -> replay.exit() == 0)
                .anyMatch(replay -> replay.err().contains("200 of 1,000 replayed"));
        assertThat(relay.ids()).hasSameSizeAs(ids).containsAll(ids);
        assertThat(stack.dead()).isEmpty();
    }

    @Test
    void aReplayCutOffAtAnyPointLosesNothingAndDoublesNothing() {
        List<String> ids = stack.site.submit("contact", 450);
        stack.awaitDead(450);
        relay.onRecipient = recipient -> {};
        KafkaClients clients = stack.clients();
        DeadLetters letters = new DeadLetters(clients);
        DeadLetterActions actions = new DeadLetterActions(
                letters, stack.own(new RecordWriter(clients, Patience.OPERATOR)), Clock.systemUTC());

        assertThatThrownBy(() -> actions.replay(letters.find(letter -> true), done -> {
                    throw new CancellationException("between batches");
                }))
                .hasMessage("between batches");
        try (RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {
            // Within a batch: the deliveries are written and their tombstones are not.
            letters.open(
                    letters.find(letter -> true).subList(0, 50),
                    (letter, stored) -> writer.write(actions.reentry((Delivery) stored, letter.partition())));
        }
        stack.command("dead", "replay", "--all");

        stack.awaitIdle();
        assertThat(relay.ids()).hasSameSizeAs(ids).containsAll(ids);
        assertThat(stack.dead()).isEmpty();
    }
}
