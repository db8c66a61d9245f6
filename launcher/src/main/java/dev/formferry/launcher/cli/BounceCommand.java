package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.worker.bounces.ReturnedMail;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.json.JsonMapper;

@Command(
        name = "bounce",
        description = "Record bounces and other returned mail, from files or from a mail server's pipe.",
        footer = "The exit status is 75 if Kafka cannot be reached, so that a mail server tries again later.")
public final class BounceCommand extends ClusterCommand {

    @Parameters(paramLabel = "FILE", description = "Files that hold one mail each (default: standard input).")
    List<Path> files = new ArrayList<>();

    @Option(names = "--dry-run", description = "Only say what each mail is. This needs no Kafka and no configuration.")
    boolean dryRun;

    private final Map<String, ReturnedMail> mails = new LinkedHashMap<>();

    record Line(String file, String kind, List<String> recipients) {}

    @Override
    public void run() {
        (files.isEmpty() ? List.of(Path.of("-")) : files).forEach(file -> mails.put(file.toString(), read(file)));
        try {
            if (!dryRun && mails.values().stream().anyMatch(mail -> mail.about() != null)) {
                super.run();
            }
            mails.forEach(this::print);
        } catch (Problem notStored) {
            err().println(notStored.getMessage());
            exitCode = TRY_AGAIN;
        }
    }

    @Override
    void run(KafkaClients clients) {
        try (RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {

            writer.write(RecordTypes.writesOf(
                    mails.values().stream().flatMap(mail -> mail.toReport(TimeSource.SYSTEM.instant()).stream())));
        }
    }

    private static ReturnedMail read(Path file) {
        try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
            byte[] start = in.readNBytes(ReturnedMail.BYTES_READ);
            // A mail server takes a pipe that closes early for a failure.
            in.transferTo(OutputStream.nullOutputStream());
            return ReturnedMail.read(start);
        } catch (IOException failure) {
            throw new Problem("Cannot read " + file + ": " + Problem.reason(failure) + ".", failure);
        }
    }

    private void print(String file, ReturnedMail mail) {
        DeliveryReport.Kind kind = mail.kind();
        Line line = kind == null || kind == DeliveryReport.Kind.DELIVERED
                ? new Line(file, "other", List.of())
                : new Line(file, kind.label(), mail.recipients());
        MailReference about = mail.about();
        String whom = line.recipients.isEmpty() ? "" : " for " + String.join(", ", line.recipients);
        String what = about == null ? "; not about a mail that Formferry sent" : "; about " + about.id();
        out().println(json ? JsonMapper.shared().writeValueAsString(line) : file + ": " + line.kind + whom + what);
    }
}
