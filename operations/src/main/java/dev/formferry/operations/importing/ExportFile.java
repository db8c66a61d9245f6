package dev.formferry.operations.importing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.text.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file to import. It is read several times, and never held in memory. */
public record ExportFile(Path path, Charset charset, boolean charsetIsGuessed) {

    private static final int HEAD = 4096;

    /** Matches the start of JSON, but not a CSV file's title such as "[Export]". */
    private static final Pattern JSON_START = Pattern.compile("\\s*(\\{|\\[\\s*[{\\]])");

    /**
     * @param chosen the charset that the operator has named
     * @param usual the charset to assume for a file that is neither UTF-8 nor UTF-16
     */
    public static ExportFile at(Path path, @Nullable Charset chosen, Charset usual) {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new Problem(
                    path + " is not a file. The import reads its file several times, so save a pipe's content first.");
        }
        try (InputStream in = Files.newInputStream(path)) {
            byte[] head = in.readNBytes(HEAD);
            if (Stream.of("PK\3\4", "\u00d0\u00cf\u0011").anyMatch(new String(head, ISO_8859_1)::startsWith)) {
                throw new Problem(path + " is a workbook or an archive. Save it as \"CSV UTF-8\", and import that.");
            }
            ExportFile file = new ExportFile(path, requireNonNullElse(chosen, TextFiles.charsetOf(head)), false);
            OptionalLong line = file.firstLineThatCannotBeDecoded();
            if (line.isPresent() && chosen == null && file.charset.equals(UTF_8) && !file.isMostlyUtf8()) {
                file = new ExportFile(path, usual, true);
                line = file.firstLineThatCannotBeDecoded();
            }
            if (line.isPresent()) {
                throw new Problem(path + ":" + line.getAsLong() + ": this line is not " + file.charset
                        + ". Name the file's encoding with --charset, or save it as UTF-8.");
            }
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

    /** Opens the file and skips any byte-order marks. Bytes that cannot be decoded are replaced. */
    BufferedReader open() throws IOException {
        BufferedReader text = new BufferedReader(new InputStreamReader(Files.newInputStream(path), charset));
        do {
            text.mark(1);
        } while (text.read() == '\uFEFF');
        text.reset();
        return text;
    }

    private OptionalLong firstLineThatCannotBeDecoded() throws IOException {
        CharsetDecoder marking = charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                .replaceWith("\uFDD0");
        try (Reader text = new BufferedReader(new InputStreamReader(Files.newInputStream(path), marking))) {
            long line = 1;
            for (int c = text.read(); c >= 0; c = text.read()) {
                if (c == '\uFDD0') {
                    return OptionalLong.of(line);
                }
                line += c == '\n' ? 1 : 0;
            }
            return OptionalLong.empty();
        }
    }

    /** Whether most of what is not ASCII is valid UTF-8, so that the file is damaged and not in a code page. */
    private boolean isMostlyUtf8() throws IOException {
        try (Reader text = new BufferedReader(new InputStreamReader(Files.newInputStream(path), UTF_8))) {
            long balance = 0;
            for (int c = text.read(); c >= 0; c = text.read()) {
                balance += c == '\uFFFD' ? -1 : c >= 0x80 ? 1 : 0;
            }
            return balance >= 0;
        }
    }

    private static Problem cannotRead(Path path, IOException failure) {
        return new Problem("Cannot read " + path + ": " + Problem.reason(failure) + ".", failure);
    }
}
