package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.text.TextFiles;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decodes text the way browsers encode it. */
final class Charsets {
    /** Browsers send these supersets under the older names. */
    private static final Map<String, String> SUPERSETS = Map.ofEntries(
            Map.entry("ISO-8859-1", "windows-1252"),
            Map.entry("US-ASCII", "UTF-8"),
            Map.entry("ISO-8859-9", "windows-1254"),
            Map.entry("Shift_JIS", "windows-31j"),
            Map.entry("GB2312", "GB18030"),
            Map.entry("EUC-KR", "x-windows-949"));

    private static final Pattern REFERENCE = Pattern.compile("&#(\\d{3,7});");

    private Charsets() {}

    static Optional<Charset> named(String name) {
        try {
            return Optional.of(Charset.forName(name.strip()));
        } catch (IllegalArgumentException unknown) {
            return Optional.empty();
        }
    }

    /** @param legacy for bytes that should be UTF-8 and are not */
    static String decode(byte[] bytes, @Nullable Charset declared, Supplier<Charset> legacy) {
        Charset charset = declared == null ? UTF_8 : superset(declared);
        if (!charset.equals(UTF_8)) {
            return decodeLegacy(bytes, charset);
        }
        String text = new String(bytes, UTF_8);
        return text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes)
                ? text
                : decodeMixed(bytes, superset(legacy.get()));
    }

    /** Mostly UTF-8 with a stray byte, or legacy text in which a few bytes happen to be UTF-8? The majority decides. */
    private static String decodeMixed(byte[] bytes, Charset legacy) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length * 2);
        CharsetDecoder utf8 = UTF_8.newDecoder();
        int strays = 0;
        while (utf8.decode(in, out, true).isError()) {
            out.put(new String(new byte[] {in.get()}, legacy));
            strays++;
        }
        String text = out.flip().toString();
        return text.chars().filter(c -> c >= 0x80).count() >= 2L * strays ? text : decodeLegacy(bytes, legacy);
    }

    /** A browser writes a character that the page's charset lacks as a numeric HTML reference. */
    private static String decodeLegacy(byte[] bytes, Charset charset) {
        return REFERENCE.matcher(new String(bytes, charset)).replaceAll(reference -> {
            int codePoint = Integer.parseInt(reference.group(1));
            boolean substituted = Character.isValidCodePoint(codePoint)
                    && charset.canEncode()
                    && !charset.newEncoder().canEncode(Character.toString(codePoint));
            return Matcher.quoteReplacement(substituted ? Character.toString(codePoint) : reference.group());
        });
    }

    private static Charset superset(Charset charset) {
        String superset = SUPERSETS.get(charset.name());
        return superset == null ? charset : named(superset).orElse(charset);
    }

    /** A whole body without its byte-order mark, and in UTF-8 if it came as UTF-16, as PowerShell saves it. */
    static Optional<byte[]> unmarked(byte[] body) {
        if (body.length >= 3 && body[0] == (byte) 0xEF && body[1] == (byte) 0xBB && body[2] == (byte) 0xBF) {
            return Optional.of(Arrays.copyOfRange(body, 3, body.length));
        }
        Charset charset = TextFiles.charsetOf(body);
        return charset.equals(UTF_8)
                ? Optional.empty()
                : Optional.of(
                        new String(body, charset).replaceFirst("^\uFEFF", "").getBytes(UTF_8));
    }
}
