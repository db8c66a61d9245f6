package dev.formferry.model.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.Problem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a text file the same whichever editor saved it. */
public final class TextFiles {
    private TextFiles() {}

    /** Takes UTF-8 and UTF-16, with or without a byte-order mark, and any line ends. */
    public static String read(Path file) {
        try {
            return decode(file, Files.readAllBytes(file));
        } catch (IOException unreadable) {
            throw new Problem("Cannot read " + file + ": " + Problem.reason(unreadable) + ".", unreadable);
        }
    }

    private static String decode(Path file, byte[] bytes) {
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        CoderResult result = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true);
        String text = decoded.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
        if (result.isError()) {
            // A legacy code page cannot be told from its siblings, and a wrong guess would garble every mail.
            long line = text.chars().filter(c -> c == '\n').count() + 1;
            throw new Problem(file + ":" + line + ": this line is not UTF-8. Save the file as UTF-8.");
        }
        return text.replaceFirst("^\uFEFF+", "");
    }

    /** UTF-16 shows by its byte-order mark, or by the zero byte beside a first character that is ASCII. */
    public static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        if (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)) {
            return UTF_16LE;
        }
        if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
            return UTF_16BE;
        }
        return UTF_8;
    }
}
