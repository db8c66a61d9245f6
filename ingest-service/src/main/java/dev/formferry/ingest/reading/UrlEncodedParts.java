package dev.formferry.ingest.reading;

import java.util.Arrays;
import java.util.HexFormat;

/** Splits an urlencoded body as the URL Standard does: a stray percent sign is text, not an error. */
final class UrlEncodedParts {
    private UrlEncodedParts() {}

    static void read(byte[] body, RawPost post) {
        for (int start = 0, end; start < body.length; start = end + 1) {
            end = find(body, '&', start, body.length);
            int equals = find(body, '=', start, end);
            if (end > start) {
                post.add(new RawPost.Part(
                        unescape(body, start, equals), unescape(body, Math.min(equals + 1, end), end), null));
            }
        }
    }

    /** The text that a script has encoded as if it were a field's name, which puts an equals sign after it. */
    static byte[] unescapeAsOneName(byte[] body) {
        return unescape(body, 0, body.length - (body[body.length - 1] == '=' ? 1 : 0));
    }

    private static int find(byte[] body, char wanted, int from, int to) {
        int at = from;
        while (at < to && body[at] != wanted) {
            at++;
        }
        return at;
    }

    static byte[] unescape(byte[] body, int from, int to) {
        byte[] plain = new byte[to - from];
        int length = 0;
        for (int i = from; i < to; i++) {
            if (body[i] == '%'
                    && i + 2 < to
                    && HexFormat.isHexDigit(body[i + 1] & 0xFF)
                    && HexFormat.isHexDigit(body[i + 2] & 0xFF)) {
                plain[length++] =
                        (byte) (HexFormat.fromHexDigit(body[i + 1]) * 16 + HexFormat.fromHexDigit(body[i + 2]));
                i += 2;
            } else {
                plain[length++] = body[i] == '+' ? (byte) ' ' : body[i];
            }
        }
        return Arrays.copyOf(plain, length);
    }
}
