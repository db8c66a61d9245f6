package dev.formferry.launcher.cli;

import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.audit.FullAudit;
import dev.formferry.operations.audit.RecordsLost;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "audit",
        description = "Compare every submission with its outcomes, by id.",
        footer = "The exit status is 1 if a submission is missing, that is, neither finished nor waiting to be sent."
                + " A running worker sends missing submissions by itself.")
public final class AuditCommand extends ClusterCommand {
    @Option(names = "--dismiss", description = "Only dismiss the trouble records_lost. Do not run the audit.")
    boolean dismiss;

    @Override
    void run(KafkaClients clients) {
        if (dismiss) {
            dismiss(clients);
            return;
        }
        FullAudit.Counts counts = FullAudit.of(clients, TimeSource.SYSTEM);
        exitCode = counts.missing() > 0 ? 1 : 0;
        if (json) {
            printJson(counts);
            return;
        }
        printTable(List.of(
                row("Accepted", counts.accepted(), ""),
                row("Finished", counts.finished(), ""),
                row("Waiting", counts.waiting(), ""),
                row("Missing", counts.missing(), "")));
        if (counts.missing() > 0) {
            out().println();
            out().println("A running worker sends the missing submissions within two minutes. "
                    + (counts.missing() > counts.missingIds().size() ? "The first of them are:" : "They are:"));
            counts.missingIds().forEach(id -> out().println("  " + Text.oneLine(id)));
        }
        RecordsLost.latest(clients.tables()).flatMap(RecordsLost::trouble).ifPresent(trouble -> {
            out().println();
            out().println(trouble.text());
        });
    }

    private void dismiss(KafkaClients clients) {
        try (RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {
            boolean dismissed = RecordsLost.dismiss(clients.tables(), writer);
            report(
                    Map.of("dismissed", dismissed),
                    dismissed ? "The loss is dismissed." : "There was no loss to dismiss.");
        }
    }
}
