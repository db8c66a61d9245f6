package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.deadletters.DeadLetter;
import dev.formferry.operations.deadletters.DeadLetterActions;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.operations.deadletters.Selection;
import dev.formferry.operations.progress.Progress;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** Replay and discard, which choose their letters the same way. */
abstract class DeadChangeCommand extends DeadListCommand {

    @Parameters(paramLabel = "ID", description = "The ids of dead letters, as \"formferry dead list\" shows them.")
    List<String> ids = new ArrayList<>();

    @Option(names = "--all", description = "Choose every dead letter.")
    boolean all;

    @Option(names = "--dry-run", description = "List the chosen dead letters, and change nothing.")
    boolean dryRun;

    abstract String pastTense();

    abstract int change(DeadLetterActions actions, List<DeadLetter> letters, IntConsumer progress);

    @Override
    void checkUsage() {
        if (!all && ids.isEmpty() && form == null && since == null) {
            throw new ParameterException(spec.commandLine(), "Say which dead letters: ids, --form, --since or --all.");
        }
    }

    @Override
    void run(KafkaClients clients) {
        DeadLetters deadLetters = new DeadLetters(clients);
        List<DeadLetter> letters = deadLetters.find(new Selection(Set.copyOf(ids), form, since));
        Set<String> unknown = new TreeSet<>(ids);
        letters.forEach(letter -> unknown.remove(letter.id()));
        if (!unknown.isEmpty()) {
            throw new Problem("There is no dead letter " + String.join(", ", unknown) + ". Nothing was changed.");
        }
        if (dryRun) {
            print(letters);
            err().println(Text.count(letters.size(), "dead letter") + " would be " + pastTense() + ".");
            return;
        }
        int changed;
        try (RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {
            DeadLetterActions actions = new DeadLetterActions(deadLetters, writer, TimeSource.SYSTEM);
            Progress progress = new Progress(err(), pastTense());
            progress.expect(letters.size());
            changed = change(actions, letters, progress::reach);
        }
        report(
                Map.of(pastTense(), changed),
                Text.capitalize(pastTense()) + " " + Text.count(changed, "dead letter") + ".");
    }

    @Command(name = "replay", description = "Send dead letters again, with the configuration as it is now.")
    static final class Replay extends DeadChangeCommand {
        @Override
        String pastTense() {
            return "replayed";
        }

        @Override
        int change(DeadLetterActions actions, List<DeadLetter> letters, IntConsumer progress) {
            return actions.replay(letters, progress);
        }
    }

    @Command(name = "discard", description = "Give up on dead letters for good.")
    static final class Discard extends DeadChangeCommand {
        @Override
        String pastTense() {
            return "discarded";
        }

        @Override
        int change(DeadLetterActions actions, List<DeadLetter> letters, IntConsumer progress) {
            return actions.discard(letters, progress);
        }
    }
}
