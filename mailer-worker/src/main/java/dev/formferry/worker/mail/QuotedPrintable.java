package dev.formferry.worker.mail;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

/** The encoding of RFC 2045 under which a line of any length and any character passes every relay. */
final class QuotedPrintable {
    private static final int LONGEST_LINE = 75;
    private static final byte[] HEX = "0123456789ABCDEF".getBytes(US_ASCII);

    private QuotedPrintable() {}

    static String encode(String text) {
        byte[] plain = text.getBytes(UTF_8);
        // Three bytes for each at worst, and three more for every line that they fill.
        byte[] encoded = new byte[plain.length * 3 + plain.length / 8 + 3];
        int length = 0;
        int lineStart = 0;
        for (int i = 0; i < plain.length; i++) {
            int b = plain[i] & 0xFF;
            // Relays may strip spaces from the end of a line.
            boolean literal =
                    (b > ' ' && b < 0x7F && b != '=') || (b == ' ' && i + 1 < plain.length && plain[i + 1] != '\n');
            if (b == '\n' || length - lineStart + (literal ? 1 : 3) > LONGEST_LINE) {
                if (b != '\n') {
                    encoded[length++] = '=';
                }
                encoded[length++] = '\r';
                encoded[length++] = '\n';
                lineStart = length;
            }
            if (literal) {
                encoded[length++] = (byte) b;
            } else if (b != '\n') {
                encoded[length++] = '=';
                encoded[length++] = HEX[b >> 4];
                encoded[length++] = HEX[b & 15];
            }
        }
        return new String(encoded, 0, length, US_ASCII);
    }
}
