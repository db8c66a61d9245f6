package dev.formferry.model.spam;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.fields.ForeignSettings;
import dev.formferry.model.fields.UsualFields;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.LookAlikes;
import dev.formferry.model.text.Resources;
import dev.formferry.model.text.Text;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.util.function.SingletonSupplier;

/**
 * A message as a small sample of the runs of four characters in it: those with the lowest hashes (a bottom-k MinHash).
 * Near copies have much the same sample. Sketches are stored, so raise {@link Features#VERSION} with any change.
 */
public final class Sketch {

    private static final int SIZE = 96;

    private static final int RUN = 4;

    /**
     * The share of their runs that two texts must have in common. A copy with another greeting or three other words
     * still shares more.
     */
    private static final double NEAR = 0.6;

    private static final int LONGEST_TEXT = 3000;

    /** A shorter text is not distinctive, since two people may well write the same one. */
    private static final int SHORTEST_TEXT = 70;

    /** For a text without a link, in a language whose everyday words are not known. */
    private static final int SHORTEST_UNKNOWN_TEXT = 110;

    private static final int FEWEST_OWN_WORDS = 3;

    /** Matches the names of fields whose value comes from the page, and so is the same in every visitor's post. */
    private static final Pattern PREFILLED = Pattern.compile(
            "consent|privacy|gdpr|terms|agree|accept|datenschutz|newsletter|subscribe|optin|url|page|refer|agent|utm");

    private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\pL\\pM\\pN]++");

    private static final Supplier<Set<String>> EVERYDAY =
            SingletonSupplier.of(() -> Resources.text("everyday-words.txt")
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .flatMap(line -> wordsOf(line).stream())
                    .collect(toSet()));

    /** In rising order. */
    private final int[] hashes;

    private Sketch(int[] hashes) {
        this.hashes = hashes;
    }

    /** Sketches the message alone, so that another name or address does not hide a copy. */
    public static Sketch of(List<Field> fields) {
        String text = String.join(" ", wordsOf(messageIn(fields)));
        return new Sketch(IntStream.rangeClosed(0, text.length() - RUN)
                .map(at -> mix(text.substring(at, at + RUN).hashCode()))
                .sorted()
                .distinct()
                .limit(SIZE)
                .toArray());
    }

    /** Whether the message is so long and so unusual that no other person would write it. */
    public static boolean isDistinctive(List<Field> fields) {
        String message = messageIn(fields);
        List<String> words = wordsOf(message);
        List<String> own =
                words.stream().filter(word -> !EVERYDAY.get().contains(word)).toList();
        boolean ofKnownLanguage = 5 * (words.size() - own.size()) >= words.size();
        String spaced = BETWEEN_WORDS.matcher(message).replaceAll(" ");
        int length = spaced.codePoints().map(Sketch::lettersIn).sum();
        Stream<String> ownWords = own.stream().filter(word -> Character.isLetter(word.charAt(0)));
        return length >= (ofKnownLanguage || message.contains("://") ? SHORTEST_TEXT : SHORTEST_UNKNOWN_TEXT)
                && (!ofKnownLanguage || ownWords.distinct().count() >= FEWEST_OWN_WORDS);
    }

    /** About how many Latin letters it takes to say as much. */
    private static int lettersIn(int character) {
        return switch (Character.UnicodeScript.of(character)) {
            case HAN -> 3;
            case HIRAGANA, KATAKANA, HANGUL -> 2;
            default -> 1;
        };
    }

    private static String messageIn(List<Field> fields) {
        return UsualFields.messageField(fields)
                .or(() -> fields.stream()
                        .filter(field -> !field.list() && !ForeignSettings.include(field.name()))
                        .filter(field -> !PREFILLED.asPredicate().test(FieldNames.gist(field.name())))
                        .max(Comparator.comparingInt(field -> field.text().length())))
                .map(field -> Text.shorten(field.text(), LONGEST_TEXT))
                .orElse("");
    }

    private static List<String> wordsOf(String text) {
        return BETWEEN_WORDS
                .splitAsStream(LookAlikes.of(text).small())
                .filter(word -> !word.isEmpty())
                .toList();
    }

    /** Scrambles the hash, so that the lowest hashes are a fair sample and not the runs that begin with a space. */
    private static int mix(int hash) {
        int mixed = hash * 0x9E3779B1;
        return (mixed ^ (mixed >>> 15)) * 0x85EBCA6B;
    }

    /** Goes through the lowest hashes of both texts together, and counts those that only one of them has. */
    public boolean isNear(Sketch other) {
        int shared = 0;
        int unshared = 0;
        int mine = 0;
        int theirs = 0;
        while (shared + unshared < SIZE && (mine < hashes.length || theirs < other.hashes.length)) {
            int order = mine == hashes.length
                    ? 1
                    : theirs == other.hashes.length ? -1 : Integer.compare(hashes[mine], other.hashes[theirs]);
            mine += order <= 0 ? 1 : 0;
            theirs += order >= 0 ? 1 : 0;
            if (order == 0) {
                shared++;
            } else if (++unshared > (1 - NEAR) * SIZE) {
                return false;
            }
        }
        return shared > 0 && shared >= NEAR * (shared + unshared);
    }

    public boolean isSame(Sketch other) {
        return Arrays.equals(hashes, other.hashes);
    }

    String encode() {
        ByteBuffer bytes = ByteBuffer.allocate(hashes.length * Integer.BYTES);
        bytes.asIntBuffer().put(hashes);
        return Base64.getEncoder().encodeToString(bytes.array());
    }

    static Sketch decode(String text) {
        IntBuffer stored = ByteBuffer.wrap(Base64.getDecoder().decode(text)).asIntBuffer();
        int[] hashes = new int[stored.remaining()];
        stored.get(hashes);
        return new Sketch(hashes);
    }
}
