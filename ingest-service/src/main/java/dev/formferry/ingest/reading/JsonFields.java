package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.records.Field;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Flattens a JSON object into fields. It reads tokens, so a number keeps the digits that were sent. */
final class JsonFields {
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Limits.ENCODED_TEXT_BYTES)
                    .maxNameLength(Limits.ENCODED_TEXT_BYTES)
                    .build())
            .disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
            .build();

    private static final Pattern MODEST_NUMBER = Pattern.compile("[-\\d.]{1,40}([eE][+-]?\\d{1,2})?");

    private final JsonParser parser;
    private final FieldCollector fields = new FieldCollector();

    private final Predicate<String> wantsInteger;

    private JsonFields(JsonParser parser, Predicate<String> wantsInteger) {
        this.parser = parser;
        this.wantsInteger = wantsInteger;
    }

    /** @param legacy gives the charset for bytes that should be UTF-8 and are not */
    static List<Field> read(
            byte[] json, @Nullable Charset declared, Supplier<Charset> legacy, Predicate<String> wantsInteger) {
        AtomicBoolean guessed = new AtomicBoolean();
        String text = Charsets.decode(json, declared, () -> {
            guessed.set(true);
            return legacy.get();
        });
        try {
            return read(text, wantsInteger);
        } catch (Refusal refusal) {
            // In Shift_JIS, GBK and Big5, a character's second byte can be a backslash.
            throw guessed.get() && refusal.reason() == Reason.UNREADABLE
                    ? Refusal.unreadable(
                            "The JSON cannot be read, and its encoding is not UTF-8. Send UTF-8, or name the encoding, as in Content-Type: application/json; charset=Shift_JIS.")
                    : refusal;
        }
    }

    static List<Field> read(String json, Predicate<String> wantsInteger) {
        try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), json)) {
            JsonToken first = parser.nextToken();
            if (first == null) {
                return List.of();
            }
            if (first != JsonToken.START_OBJECT) {
                throw Refusal.unreadable("The JSON must be an object, such as {\"message\": \"Hello\"}.");
            }
            JsonFields reader = new JsonFields(parser, wantsInteger);
            reader.readObject("", 1);
            if (parser.nextToken() != null) {
                throw Refusal.unreadable("The JSON goes on after its object has ended.");
            }
            return reader.fields.fields();
        } catch (JacksonException malformed) {
            throw notJson(malformed);
        }
    }

    /** Reads a field's JSON value as fields below that field's name. Empty if the value is not JSON or exceeds a limit. */
    static List<Field> within(String name, String json) {
        try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), json)) {
            JsonFields reader = new JsonFields(parser, any -> false);
            parser.nextToken();
            reader.readValue(name, 0);
            return parser.nextToken() == null ? reader.fields.fields() : List.of();
        } catch (JacksonException | Refusal justText) {
            return List.of();
        }
    }

    /** The content of a body that is one JSON string, as when a script has encoded its fields twice. */
    static byte[] unquote(byte[] json) {
        try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), json)) {
            parser.nextToken();
            String content = parser.getString();
            if (parser.nextToken() != null) {
                throw Refusal.unreadable("The JSON goes on after its string has ended.");
            }
            return content.getBytes(UTF_8);
        } catch (JacksonException malformed) {
            throw notJson(malformed);
        }
    }

    private static Refusal notJson(JacksonException malformed) {
        TokenStreamLocation at = malformed.getLocation();
        return Refusal.unreadable("The body is not valid JSON"
                + (at == null ? "." : " (line " + at.getLineNr() + ", column " + at.getColumnNr() + ")."));
    }

    private void readObject(String prefix, int depth) {
        boolean empty = true;
        for (; parser.nextToken() != JsonToken.END_OBJECT; empty = false) {
            String name = prefix + parser.currentName();
            if (name.length() > Limits.LONGEST_NAME) {
                throw Limits.nameTooLong();
            }
            parser.nextToken();
            readValue(name, depth);
        }
        if (empty) {
            fields.count(prefix);
        }
    }

    private void readValue(String name, int depth) {
        if (parser.currentToken().isStructStart() && depth == Limits.JSON_DEPTH) {
            throw Limits.tooDeep();
        }
        switch (parser.currentToken()) {
            case START_OBJECT -> readObject(name + ".", depth + 1);
            case START_ARRAY -> readArray(name, depth + 1);
            default -> fields.add(name, text(name), false);
        }
    }

    private void readArray(String name, int depth) {
        int index = 0;
        for (; parser.nextToken() != JsonToken.END_ARRAY; index++) {
            if (parser.currentToken().isStructStart()) {
                readValue(name + "." + index, depth);
            } else {
                fields.add(name, text(name), true);
            }
        }
        if (index == 0) {
            fields.addEmptyList(name);
        }
    }

    private String text(String name) {
        String text = parser.currentToken() == JsonToken.VALUE_NULL ? "" : parser.getString();
        // Many languages write every number with a point, so in JSON 3.0 is 3.
        if (parser.currentToken() == JsonToken.VALUE_NUMBER_FLOAT
                && MODEST_NUMBER.matcher(text).matches()
                && wantsInteger.test(name)) {
            BigDecimal number = new BigDecimal(text).stripTrailingZeros();
            return number.scale() <= 0 ? number.toPlainString() : text;
        }
        return text;
    }
}
