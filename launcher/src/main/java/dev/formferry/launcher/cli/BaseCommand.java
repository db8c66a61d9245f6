package dev.formferry.launcher.cli;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.text.Text;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;

/** What every command has. Picocli fills the fields. */
@SuppressWarnings("NullAway.Init")
abstract class BaseCommand implements Runnable, CommandLine.IExitCodeGenerator {
    /** The exit status with which a mail server or a script knows to try again later. */
    static final int TRY_AGAIN = 75;

    @Spec
    CommandSpec spec;

    int exitCode;

    @Override
    public int getExitCode() {
        return exitCode;
    }

    PrintWriter out() {
        return spec.commandLine().getOut();
    }

    PrintWriter err() {
        return spec.commandLine().getErr();
    }

    ParameterException isNot(String typed, String wanted) {
        return new ParameterException(spec.commandLine(), "\"" + typed + "\" is not " + wanted + ".");
    }

    void printJson(Object value) {
        out().println(JsonMapper.shared().writerWithDefaultPrettyPrinter().writeValueAsString(value));
    }

    void printTable(List<String> header, Stream<List<String>> rows) {
        printTable(Stream.concat(Stream.of(header), rows).toList());
    }

    /** A row of a table of counts. */
    static List<String> row(String label, long count, String note) {
        return List.of(label, String.format(Locale.ROOT, "%,d", count), count == 0 ? "" : note);
    }

    /** Prints columns as wide as their widest cell. Line breaks are removed, since a cell may hold a visitor's text. */
    void printTable(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            out().println(IntStream.range(0, widths.length)
                    .mapToObj(column -> Text.oneLine(row.get(column))
                            + " ".repeat(widths[column] - row.get(column).length()))
                    .collect(joining("  "))
                    .stripTrailing());
        }
    }
}
