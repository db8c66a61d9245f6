package dev.formferry.console.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.QuoteMode;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Writes any number of submissions in constant memory. */
@Component
public record Exports(Submissions submissions) {

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

    /** @param base what the files' addresses begin with */
    public void jsonLines(Filter filter, String base, OutputStream out) throws IOException {
        submissions.forEach(filter, row -> {
            try {
                out.write(JsonMapper.shared().writeValueAsBytes(SubmissionJson.of(row, base)));
                out.write('\n');
            } catch (IOException clientLeft) {
                throw new UncheckedIOException(clientLeft);
            }
        });
        out.flush();
    }

    /** Reads twice: the header must name the fields of rows that come later. */
    public void csv(Filter filter, char separator, OutputStream out) throws IOException {
        Columns candidates = new Columns();
        submissions.forEach(filter, row -> candidates.count(row.submission()));
        Set<String> columns = candidates.chosen();
        // Excel reads UTF-8 only after a byte-order mark.
        BufferedWriter text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
        text.write('\uFEFF');
        CSVPrinter printer = new CSVPrinter(
                text,
                CSVFormat.EXCEL
                        .builder()
                        .setDelimiter(separator)
                        .setQuoteMode(QuoteMode.ALL)
                        .get());
        print(
                printer,
                Stream.of("id", "form", "received (UTC)", "state", "reply to"),
                columns.stream(),
                Stream.of("files", "other fields", "mail subject"));
        submissions.forEach(filter, row -> print(printer, row, columns));
        printer.flush();
    }

    private static void print(CSVPrinter printer, Indexed row, Set<String> columns) {
        Submission submission = row.submission();
        Map<String, String> values =
                submission.fields().stream().collect(toMap(Field::name, Field::text, (first, second) -> first));
        String others = submission.fields().stream()
                .filter(field -> !columns.contains(field.name()))
                .map(field -> field.name() + ": " + field.text())
                .collect(joining("\n"));
        String replyTo = requireNonNullElse(submission.hints().replyTo(), "");
        String received = TIME.format(submission.receivedAt());
        print(
                printer,
                Stream.of(row.id(), submission.form(), received, row.overall().state(), replyTo),
                columns.stream().map(column -> values.getOrDefault(column, "")),
                Stream.of(
                        submission.files().stream().map(StoredFile::name).collect(joining(", ")),
                        others,
                        requireNonNullElse(submission.hints().subject(), "")));
    }

    private static void print(CSVPrinter printer, Stream<String> start, Stream<String> fields, Stream<String> end) {
        try {
            printer.printRecord(Stream.concat(Stream.concat(start, fields), end)
                    .map(Exports::asText)
                    .toList());
        } catch (IOException clientLeft) {
            throw new UncheckedIOException(clientLeft);
        }
    }

    /** A spreadsheet runs a cell that starts with one of these, quoted or not. */
    private static String asText(String cell) {
        return !cell.isEmpty() && (cell.charAt(0) < ' ' || "=+-@＝＋－＠".indexOf(cell.charAt(0)) >= 0) ? "'" + cell : cell;
    }
}
