package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.FormSettings;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses the reader for a body. */
public final class PostReader {
    private static final Pattern NOT_COMPRESSED = Pattern.compile("(?i)|identity|utf-?8");

    /** Enough of a body's start to tell its format. */
    private static final int HEAD = 1024;

    private PostReader() {}

    /** @param form null where the body itself names the form */
    public static RawPost read(String contentType, String contentEncoding, Body body, @Nullable FormSettings form)
            throws IOException {
        if (!NOT_COMPRESSED.matcher(contentEncoding).matches()) {
            throw new Refusal(
                    Reason.CONTENT_TYPE, "A compressed body is not supported. Send it without Content-Encoding.");
        }
        ContentType type = ContentType.of(contentType);
        RawPost post = new RawPost(form == null ? Limits.FILES : form.content().uploadCount());
        try {
            post.charset = type.charset();
            byte[] head = body.open().readNBytes(HEAD);
            Optional<String> boundary = Format.boundaryOf(head, type);
            if (boundary.isPresent()) {
                MultipartParts.read(body.open(), boundary.get(), post);
            } else {
                Format format = Format.of(Charsets.unmarked(head).orElse(head), endsInALineBreak(body), type);
                readText(post.spooled.read(body, format.escapes()), format, post);
            }
            return post;
        } catch (IOException | RuntimeException failure) {
            post.close();
            throw failure;
        }
    }

    private static boolean endsInALineBreak(Body body) throws IOException {
        InputStream in = body.open();
        in.skipNBytes(Math.max(0, body.size() - 2));
        return Arrays.equals(in.readAllBytes(), new byte[] {'\r', '\n'});
    }

    private static void readText(byte[] sent, Format format, RawPost post) throws IOException {
        Optional<byte[]> unmarked = Charsets.unmarked(sent);
        byte[] bytes = unmarked.orElse(sent);
        if (unmarked.isPresent()) {
            post.charset = UTF_8;
        }
        boolean namesItsEncoding = format == Format.JSON && post.charset != null && !post.charset.equals(UTF_8);
        // The bare name UTF-16 means little-endian, whose JSON never starts with a zero.
        namesItsEncoding &= !(UTF_16.equals(post.charset) && bytes.length > 0 && bytes[0] == 0);
        if (!namesItsEncoding && bytes.length > 1 && (bytes[0] == 0 || bytes[1] == 0)) {
            throw Refusal.unreadable(
                    "The body starts with a zero byte, as UTF-16 without a byte-order mark does. Send UTF-8.");
        }
        switch (format) {
            case URLENCODED -> UrlEncodedParts.read(bytes, post);
            case JSON -> post.json = bytes;
            case ESCAPED_JSON -> post.json = UrlEncodedParts.unescapeAsOneName(bytes);
            case QUOTED -> {
                byte[] inner = JsonFields.unquote(bytes);
                readText(inner, inner[0] == '{' ? Format.JSON : Format.URLENCODED, post);
            }
        }
    }
}
