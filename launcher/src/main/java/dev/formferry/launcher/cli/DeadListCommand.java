package dev.formferry.launcher.cli;

import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.deadletters.DeadLetter;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.operations.deadletters.Selection;
import dev.formferry.storage.kafka.KafkaClients;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "list", description = "List the dead letters, newest first.")
class DeadListCommand extends ClusterCommand {
    @Option(names = "--form", description = "Only the dead letters of this form.")
    @Nullable
    String form;

    @Option(
            names = "--since",
            paramLabel = "WHEN",
            converter = Since.class,
            description = "Only deliveries given up since this time, such as 2h, 3d, 2030-12-31 or 2030-12-31T18:00Z.")
    @Nullable
    Instant since;

    @Override
    void run(KafkaClients clients) {
        print(new DeadLetters(clients).find(new Selection(Set.of(), form, since)));
    }

    void print(List<DeadLetter> letters) {
        if (json) {
            printJson(letters);
        } else if (letters.isEmpty()) {
            err().println(form == null && since == null ? "There are no dead letters." : "No dead letter matches.");
        } else {
            printTable(
                    List.of("ID", "FORM", "TO", "REFUSED", "DIED", "TRIES", "ERROR"),
                    letters.stream().map(DeadListCommand::cells));
        }
    }

    private static List<String> cells(DeadLetter letter) {
        return List.of(
                letter.id(),
                letter.form(),
                Text.shorten(letter.destination().name(), 24),
                Text.shorten(String.join(", ", letter.refused()), 60),
                letter.diedAt().truncatedTo(ChronoUnit.SECONDS).toString(),
                String.valueOf(letter.attempts()),
                Text.shorten(letter.error(), 120));
    }

    static final class Since implements CommandLine.ITypeConverter<Instant> {
        @Override
        public Instant convert(String text) {
            try {
                if (!text.contains("-")) {
                    return TimeSource.SYSTEM.instant().minus(Durations.parse(text));
                }
                return text.length() <= 10
                        ? LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant()
                        : OffsetDateTime.parse(text).toInstant();
            } catch (IllegalArgumentException | DateTimeParseException malformed) {
                throw new CommandLine.TypeConversionException(
                        "\"" + text + "\" is not a time such as 2h, 3d, 2030-12-31 or 2030-12-31T18:00Z");
            }
        }
    }
}
