package dev.formferry.model.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.Problem;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BOMInputStream;

/** Reads a text file the same whichever editor saved it. */
public final class TextFiles {
    /** Stands for bytes that are not in the text's charset. Unicode keeps this code for a program's own use. */
    private static final char UNDECODABLE = '\uFDD0';

    private TextFiles() {}

    /** Takes UTF-8, any encoding that a byte-order mark names, and any line ends. */
    public static String read(Path file) {
        try (Reader in = decode(new ByteArrayInputStream(Files.readAllBytes(file)), UTF_8)) {
            String text = IOUtils.toString(in).replace("\r\n", "\n").replace('\r', '\n');
            // A legacy code page cannot be told from its siblings, and a wrong guess would garble every mail.
            firstBadLine(new StringReader(text)).ifPresent(line -> {
                throw new Problem(file + ":" + line + ": this line is not UTF-8. Save the file as UTF-8.");
            });
            return text;
        } catch (IOException unreadable) {
            throw new Problem("Cannot read " + file + ": " + Problem.reason(unreadable) + ".", unreadable);
        }
    }

    /**
     * Decodes a file after its byte-order mark. {@link #firstBadLine} finds what could not be decoded.
     *
     * @param unmarked the charset of a file that has no mark
     */
    public static BufferedReader decode(InputStream file, Charset unmarked) throws IOException {
        BOMInputStream bytes = afterMark(file);
        Charset charset = bytes.hasBOM() ? Charset.forName(bytes.getBOMCharsetName()) : unmarked;
        BufferedReader text = new BufferedReader(new InputStreamReader(
                bytes,
                charset.newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .onUnmappableCharacter(CodingErrorAction.REPLACE)
                        .replaceWith(String.valueOf(UNDECODABLE))));
        // A tool that took the mark for text has written a second one before it.
        do {
            text.mark(1);
        } while (text.read() == '\uFEFF');
        text.reset();
        return text;
    }

    /** Skips a byte-order mark, and knows the charset that the mark names. */
    public static BOMInputStream afterMark(InputStream bytes) throws IOException {
        return BOMInputStream.builder()
                .setInputStream(bytes)
                .setByteOrderMarks(
                        ByteOrderMark.UTF_8,
                        ByteOrderMark.UTF_16LE,
                        ByteOrderMark.UTF_16BE,
                        ByteOrderMark.UTF_32LE,
                        ByteOrderMark.UTF_32BE)
                .get();
    }

    /** The first line that is not in the charset that the text was decoded with. */
    public static OptionalLong firstBadLine(Reader text) throws IOException {
        long line = 1;
        for (long at = 0, c = text.read(); c >= 0; at++, c = text.read()) {
            // UTF-16 without its mark can pass for UTF-8, but no text starts with a zero.
            if (c == UNDECODABLE || (c == 0 && at < 2)) {
                return OptionalLong.of(line);
            }
            line += c == '\n' ? 1 : 0;
        }
        return OptionalLong.empty();
    }
}
