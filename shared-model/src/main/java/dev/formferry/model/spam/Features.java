package dev.formferry.model.spam;

import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.text.Normalizer;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A text as the runs of three to five characters in it, each hashed to a number. That needs no dictionary and no spaces,
 * so it works in any script. Stored models depend on these features, so raise {@link #VERSION} with any change.
 */
public final class Features {
    public static final int COUNT = 1 << 16;
    static final String VERSION = "1";
    private static final int LONGEST_VALUE = 1500;
    private static final int LONGEST_TEXT = 3000;

    private Features() {}

    /** Returns the text's features in ascending order, without duplicates. */
    public static int[] of(List<Field> fields, @Nullable String subject) {
        StringBuilder text = new StringBuilder();
        Stream.concat(Stream.ofNullable(subject), fields.stream().flatMap(field -> field.values().stream()))
                .takeWhile(value -> text.length() < LONGEST_TEXT)
                .forEach(value -> text.append(' ').append(value, 0, Math.min(value.length(), LONGEST_VALUE)));
        int[] letters = Normalizer.normalize(text.append(' '), Normalizer.Form.NFKC)
                .codePoints()
                .limit(LONGEST_TEXT)
                .map(Features::fold)
                .toArray();
        BitSet found = new BitSet(COUNT);
        for (int start = 0; start < letters.length; start++) {
            // Where a character is a syllable or a word, one or two say as much as several letters.
            int shortest = letters[start] >= 0x80 && Text.isUnspaced(letters[start]) ? 1 : 3;
            int hash = 0x811C9DC5;
            for (int length = 1; length <= 5 && start + length <= letters.length; length++) {
                hash = (hash ^ letters[start + length - 1]) * 0x01000193;
                if (length >= shortest) {
                    found.set((hash * 0x9E3779B1) >>> 16);
                }
            }
        }
        return found.stream().toArray();
    }

    /** What each of a text's features counts for, so that a long text weighs no more than a short one. */
    public static double weightOfEach(int[] features) {
        return 1 / Math.sqrt(Math.max(1, features.length));
    }

    /** Folds all digits into one, since any phone number or price says as much about spam as another. */
    private static int fold(int c) {
        return Character.isDigit(c) ? '0' : Character.isWhitespace(c) ? ' ' : Character.toLowerCase(c);
    }
}
