package dev.formferry.operations.importing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.text.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file to import. It is read several times, and never held in memory.
 *
 * @param charset counts only if the file has no byte-order mark
 */
public record ExportFile(Path path, Charset charset) {

    private static final int HEAD = 4096;

    /** Matches the start of JSON, but not a CSV file's title such as "[Export]". */
    private static final Pattern JSON_START = Pattern.compile("\\s*(\\{|\\[\\s*[{\\]])");

    /**
     * @param chosen the charset that the operator has named
     * @param usual the charset to suggest for a file that is not UTF-8
     */
    public static ExportFile at(Path path, @Nullable Charset chosen, Charset usual) {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new Problem(
                    path + " is not a file. The import reads its file several times, so save a pipe's content first.");
        }
        ExportFile file = new ExportFile(path, requireNonNullElse(chosen, UTF_8));
        try (InputStream in = Files.newInputStream(path);
                Reader text = file.open()) {
            byte[] head = in.readNBytes(4);
            if (Stream.of("PK\3\4", "\u00d0\u00cf\u0011").anyMatch(new String(head, ISO_8859_1)::startsWith)) {
                throw new Problem(path + " is a workbook or an archive. Save it as \"CSV UTF-8\", and import that.");
            }
            // Code pages cannot be told apart reliably, and a wrong guess would be stored for good.
            TextFiles.firstBadLine(text).ifPresent(line -> {
                throw new Problem(path + ":" + line + ": this line is not " + file.charset
                        + ". Name the file's encoding, as in --charset " + usual
                        + ", or save the file as UTF-8. Excel calls that \"CSV UTF-8\".");
            });
            return file;
        } catch (IOException failure) {
            throw cannotRead(path, failure);
        }
    }

    void forEach(KnownColumns columns, Consumer<Row> visitor) {
        try (BufferedReader text = open()) {
            CharBuffer head = CharBuffer.allocate(HEAD);
            text.mark(HEAD);
            if (text.read(head) < 0) {
                throw new Problem(path + " is empty.");
            }
            text.reset();
            if (JSON_START.matcher(head.flip()).lookingAt()) {
                new JsonRows(columns, visitor).read(text);
            } else {
                new CsvRows(this, columns).forEach(visitor);
            }
        } catch (IOException failure) {
            throw cannotRead(path, failure);
        }
    }

    BufferedReader open() throws IOException {
        return TextFiles.decode(Files.newInputStream(path), charset);
    }

    private static Problem cannotRead(Path path, IOException failure) {
        return new Problem("Cannot read " + path + ": " + Problem.reason(failure) + ".", failure);
    }
}
