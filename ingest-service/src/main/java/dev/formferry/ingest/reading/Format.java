package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.text.Text;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a body is encoded. Scripts often set the wrong {@code Content-Type}, so the body's first bytes count for more. */
enum Format {
    URLENCODED,
    JSON,

    /** JSON that a script has put through {@code URLSearchParams}. */
    ESCAPED_JSON,

    /** One JSON string, which holds the real body. */
    QUOTED;

    static final String FORM_TYPE = "application/x-www-form-urlencoded";

    private static final Pattern FIRST_PART = Pattern.compile("(?i)\\s*+--([ -~]{1,200})\r\ncontent-[a-z-]+:");

    private static final Pattern JSON_START = Pattern.compile("\\s*+(\\{|\\[\\s*+[{\\[\"])");

    private static final Pattern ESCAPED_JSON_START = Pattern.compile("(?i)%7B(%0A|%20|\\+)*+%22[^=&]*%22%3A");

    private static final Pattern QUOTED_START = Pattern.compile("\"(\\{|[\\w%.\\[\\]+*~-]++=)");

    private static final Pattern FIRST_PAIR = Pattern.compile("[\\w%.\\[\\]+*~-]++=");

    EscapedText.Escapes escapes() {
        return this == JSON || this == QUOTED ? EscapedText.Escapes.BACKSLASH : EscapedText.Escapes.PERCENT;
    }

    /** The boundary of a body that is multipart. */
    static Optional<String> boundaryOf(byte[] head, ContentType type) {
        Matcher part = FIRST_PART.matcher(new String(head, ISO_8859_1));
        if (part.lookingAt()) {
            return Optional.of(part.group(1).stripTrailing());
        }
        return Optional.ofNullable(type.parameters().get("boundary"))
                .filter(named -> type.isMultipart() && !named.isEmpty() && named.length() <= 200)
                .filter(named -> plainIn(head).isEmpty() || new String(head, ISO_8859_1).contains("--" + named));
    }

    /** Detects the format of a body that is not multipart. */
    static Format of(byte[] head, boolean endsInALineBreak, ContentType type) {
        return plainIn(head)
                // A form with enctype="text/plain" sends pairs too, but unescaped and one on each line.
                .filter(plain -> plain != URLENCODED
                        || !type.type().equals("text/plain")
                        || !(endsInALineBreak || new String(head, ISO_8859_1).contains("\r\n")))
                .orElseGet(() -> namedBy(type));
    }

    private static Optional<Format> plainIn(byte[] head) {
        String start = new String(head, ISO_8859_1);
        if (JSON_START.matcher(start).lookingAt()) {
            return Optional.of(JSON);
        }
        if (ESCAPED_JSON_START.matcher(start).lookingAt()) {
            return Optional.of(ESCAPED_JSON);
        }
        if (QUOTED_START.matcher(start).lookingAt()) {
            return Optional.of(QUOTED);
        }
        // A body such as "[object Object]" is read as a field's name, so that EmptyPosts refuses it as a script's slip.
        return start.isEmpty() || FIRST_PAIR.matcher(start).lookingAt() || ScriptSlips.isNoAnswer(start)
                ? Optional.of(URLENCODED)
                : Optional.empty();
    }

    private static Format namedBy(ContentType type) {
        if (type.isJson()) {
            return JSON;
        }
        if (type.type().equals(FORM_TYPE) || type.type().isEmpty()) {
            return URLENCODED;
        }
        if (type.isMultipart()) {
            throw Refusal.unreadable(
                    "The multipart body has no boundary. When sending FormData with fetch, do not set Content-Type yourself.");
        }
        throw new Refusal(
                Reason.CONTENT_TYPE,
                "The content type " + Text.shorten(type.type(), 60) + " is not supported. Send " + FORM_TYPE
                        + ", multipart/form-data or application/json.");
    }
}
