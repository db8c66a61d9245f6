package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.text.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.input.BOMInputStream;
import org.jspecify.annotations.Nullable;

/** Decodes text the way browsers encode it. */
final class Charsets {
    /** Browsers send these supersets under the older names. */
    private static final Map<String, String> SUPERSETS = Map.ofEntries(
            Map.entry("ISO-8859-1", "windows-1252"),
            Map.entry("US-ASCII", "UTF-8"),
            // .NET means little-endian by this name, and writes no mark.
            Map.entry("UTF-16", "x-UTF-16LE-BOM"),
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

    /** @param legacy the form's charset setting, since a browser posts in its page's encoding and does not say so */
    static String decode(byte[] bytes, @Nullable Charset declared, Supplier<Charset> legacy) {
        Charset charset = declared == null ? UTF_8 : superset(declared);
        if (!charset.equals(UTF_8)) {
            return decodeLegacy(bytes, charset);
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notUtf8) {
            return decodeLegacy(bytes, superset(legacy.get()));
        }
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
    static Optional<byte[]> unmarked(byte[] body) throws IOException {
        if (body.length == 0 || body[0] > 0) {
            // No mark starts with an ASCII character.
            return Optional.empty();
        }
        BOMInputStream in = TextFiles.afterMark(new ByteArrayInputStream(body));
        if (!in.hasBOM()) {
            return Optional.empty();
        }
        Charset charset = Charset.forName(in.getBOMCharsetName());
        byte[] rest = in.readAllBytes();
        return Optional.of(charset.equals(UTF_8) ? rest : new String(rest, charset).getBytes(UTF_8));
    }
}
