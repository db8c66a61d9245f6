package dev.formferry.ingest.reading;

import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import tools.jackson.core.util.ByteArrayBuilder;

/** Steps through encoded text a character at a time. An escape counts as the one character that it spells. */
final class EscapedText {

    enum Escapes {
        NONE,
        PERCENT,
        BACKSLASH
    }

    private static final int LONGEST_ESCAPE = 6;

    private final InputStream in;

    private final Escapes escapes;

    private final byte[] buffer = new byte[16 * 1024];

    private int start;

    private int length;

    private int end;

    private int character;

    EscapedText(InputStream in, Escapes escapes) {
        this.in = in;
        this.escapes = escapes;
    }

    /** Returns whether there is another character. */
    boolean next() throws IOException {
        start += length;
        length = 0;
        if (end - start < LONGEST_ESCAPE) {
            end -= start;
            System.arraycopy(buffer, start, buffer, 0, end);
            start = 0;
            end += in.readNBytes(buffer, end, buffer.length - end);
        }
        if (start == end) {
            return false;
        }
        length = 1;
        character = buffer[start] & 0xFF;
        if (escapes == Escapes.PERCENT && character == '%') {
            readHex(1, 2);
        } else if (escapes == Escapes.BACKSLASH && character == '\\' && start + 1 < end) {
            length = 2;
            switch (buffer[start + 1]) {
                case '/' -> character = '/';
                case 'n' -> character = '\n';
                case 'r' -> character = '\r';
                case 'u' -> readHex(2, 4);
                // No other escape spells a character of base64.
                default -> {}
            }
        }
        return true;
    }

    int character() {
        return character;
    }

    /** The character as it was written. */
    void copyTo(ByteArrayBuilder out) {
        out.write(buffer, start, length);
    }

    /**
     * Steps over the next characters for as long as they are in the table and in the buffer, and writes what the table
     * makes of them. This is many times faster than {@link #next}, which must be called afterwards.
     *
     * @param table has an entry for each byte. Zero stops the run, and must be the entry of an escape's first byte
     */
    void translateRunTo(ByteArrayBuilder out, byte[] table) {
        start += length;
        int at = start;
        while (at < end && table[buffer[at] & 0xFF] != 0) {
            buffer[at] = table[buffer[at] & 0xFF];
            at++;
        }
        length = at - start;
        copyTo(out);
    }

    private void readHex(int from, int digits) {
        int value = 0;
        for (int at = start + from; at < start + from + digits; at++) {
            if (at >= end || !HexFormat.isHexDigit(buffer[at] & 0xFF)) {
                return;
            }
            value = value * 16 + HexFormat.fromHexDigit(buffer[at]);
        }
        character = value;
        length = from + digits;
    }
}
