package dev.formferry.launcher.cli;

import static dev.formferry.storage.records.RecordTypes.CORRECTION;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.Problem;
import dev.formferry.model.config.ByteSize;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.operations.deadletters.Selection;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.records.Delivery;
import dev.formferry.storage.records.StoredDelivery;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "show", description = "Show a dead letter's fields and every attempt.")
final class DeadShowCommand extends ClusterCommand {
    @Parameters(paramLabel = "ID", description = "The dead letter's id, as \"formferry dead list\" shows it.")
    String id = "";

    @Override
    void run(KafkaClients clients) {
        DeadLetters deadLetters = new DeadLetters(clients);
        List<StoredDelivery> found = new ArrayList<>();
        deadLetters.open(deadLetters.find(Selection.of(id)), (letter, stored) -> found.add(stored));
        if (found.isEmpty()) {
            throw new Problem("There is no dead letter " + id + ".");
        }
        Optional<Submission> submission = found.get(0) instanceof Delivery delivery
                ? Optional.of(corrected(delivery.submission(), clients))
                : Optional.empty();
        List<Outcome> deliveries = found.stream().map(StoredDelivery::soFar).toList();
        History history = deliveries.get(0).history();
        if (json) {
            printJson(new Shown(
                    id,
                    deliveries.get(0).form(),
                    history.count(),
                    history.lastAnswer(),
                    submission.map(Submission::receivedAt).orElse(null),
                    Field.asMap(submission.map(Submission::fields).orElse(List.of())),
                    submission.map(Submission::files).orElse(List.of()),
                    deliveries.stream().map(Tried::of).toList(),
                    found.get(0) instanceof StoredDelivery.Unreadable unreadable ? unreadable.bytes() : null));
            return;
        }
        submission.ifPresentOrElse(
                this::print, () -> out().println(id + " could not be read. --json shows its bytes."));
        deliveries.forEach(this::print);
    }

    /** Returns the submission with any correction applied, as a replay would send it. */
    private static Submission corrected(Submission sent, KafkaClients clients) {
        return clients.tables()
                .of(CORRECTION)
                .current()
                .get(sent.id())
                .map(correction -> correction.applyTo(sent))
                .orElse(sent);
    }

    private void print(Submission submission) {
        out().println(id + ", posted to " + submission.form() + " at "
                + submission.receivedAt().truncatedTo(ChronoUnit.SECONDS));
        out().println();
        // Line by line, so that a visitor's escape sequences never reach the terminal.
        for (Field field : Passwords.hide(submission.fields())) {
            String lines = field.text().lines().map(Text::oneLine).collect(joining("\n      "));
            out().println("  " + Text.oneLine(field.name()) + ": " + lines);
        }
        for (StoredFile file : submission.files()) {
            out().println("  " + Text.oneLine(file.field()) + ": " + file.name() + " (" + new ByteSize(file.size())
                    + ")");
        }
    }

    private void print(Outcome delivery) {
        out().println();
        out().println("To " + delivery.destination() + ", "
                + Text.count(delivery.history().count(), "attempt") + ":");
        delivery.history()
                .attempts()
                .forEach(attempt ->
                        out().println("  " + attempt.at().truncatedTo(ChronoUnit.SECONDS) + "  " + attempt.answer()));
        if (!delivery.history().reached().isEmpty()) {
            out().println("  Already accepted for "
                    + String.join(", ", delivery.history().reached()) + "; a replay leaves them out.");
        }
    }

    record Shown(
            String id,
            String form,
            int attempts,
            String error,
            @Nullable Instant receivedAt,
            Map<String, Object> fields,
            List<StoredFile> files,
            List<Tried> deliveries,
            byte @Nullable [] unreadable) {}

    record Tried(Destination destination, List<History.Attempt> attempts, List<String> reached) {
        static Tried of(Outcome one) {
            return new Tried(
                    one.destination(), one.history().attempts(), one.history().reached());
        }
    }
}
