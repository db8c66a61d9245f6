package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.ByteSize;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** How much one post may hold. Whatever passes here fits in a Kafka record. */
public final class Limits {
    static final int VALUES = 1_000;
    static final int TEXT_BYTES = 256 * 1024;
    static final int JSON_DEPTH = 16;
    /** A body is read before its form is known, so the readers stop only at the most that any form may allow. */
    static final int FILES = FormContent.MOST_FILES;

    /** JSON gives a name once for many values, so a long one would be worked through a thousand times. */
    static final int LONGEST_NAME = 8 * 1024;

    /** The most that the allowed text can take on the wire: six bytes a character in JSON, and a header per part. */
    public static final int ENCODED_TEXT_BYTES = 2 * 1024 * 1024;

    /** The characters of a refused post that its error page shows. */
    private static final int SHOWN = 400_000;

    private Limits() {}

    public record BodyLimit(long bytes, Supplier<Refusal> refusal) {}

    public static final BodyLimit FOR_NO_FORM = new BodyLimit(ENCODED_TEXT_BYTES, Refusal::unknownForm);

    /** What to stop at while a body for one of these forms is still arriving. */
    public static BodyLimit forBody(String contentType, Collection<FormSettings> candidates) {
        Supplier<Refusal> withoutFiles = () -> ContentType.of(contentType).isMultipart() ? noFiles() : tooMuchText();
        return candidates.stream()
                .filter(one -> one.content().takesFiles())
                .map(one -> one.content().uploadLimit())
                .max(Comparator.comparingLong(ByteSize::bytes))
                // As base64 a file is a third larger, and some of that is escaped.
                .map(limit -> new BodyLimit(limit.bytes() / 2 * 3 + ENCODED_TEXT_BYTES, () -> filesTooBig(limit)))
                .orElse(new BodyLimit(ENCODED_TEXT_BYTES, withoutFiles));
    }

    /** For the fields as they are kept, once their files have been taken out. */
    static boolean fit(List<Field> fields) {
        long bytes = 0;
        for (Field field : fields) {
            bytes += field.name().getBytes(UTF_8).length;
            for (String value : field.values()) {
                bytes += value.getBytes(UTF_8).length;
            }
        }
        return bytes <= TEXT_BYTES;
    }

    /**
     * Shortens the longest values until all of them make a page of a modest size. What is shortened still does not
     * {@link #fit}, so it is never offered for a second try.
     */
    static List<Field> forAPage(List<Field> fields) {
        int longest = IntStream.iterate(SHOWN, most -> most * 3 / 4)
                .filter(most -> fields.stream()
                                .flatMap(field -> field.values().stream())
                                .mapToLong(value -> Math.min(value.length(), most))
                                .sum()
                        <= SHOWN)
                .findFirst()
                .orElseThrow();
        return fields.stream()
                .map(field -> new Field(
                        Text.shorten(field.name(), LONGEST_NAME),
                        field.values().stream()
                                .map(value -> Text.shorten(value, longest))
                                .toList(),
                        field.list()))
                .toList();
    }

    static Refusal noFiles() {
        return Refusal.saying(Reason.UNWANTED_FILES, "noFiles");
    }

    static Refusal tooMuchText() {
        return Refusal.saying(Reason.TOO_LARGE, "text");
    }

    static Refusal tooManyValues() {
        return Refusal.saying(Reason.TOO_LARGE, "values");
    }

    static Refusal nameTooLong() {
        return new Refusal(Reason.TOO_LARGE, "A field's name is too long: the limit is 8 KiB.");
    }

    static Refusal tooDeep() {
        return new Refusal(Reason.TOO_LARGE, "The JSON is nested too deeply: the limit is 16 levels.");
    }

    public static Refusal tooManyFiles(int limit) {
        return Refusal.saying(Reason.TOO_MANY_FILES, "fileCount", Map.of("limit", String.valueOf(limit)));
    }

    public static Refusal filesTooBig(ByteSize limit) {
        return Refusal.saying(Reason.FILES_TOO_BIG, "fileSize", Map.of("limit", limit.toString()));
    }
}
