package dev.formferry.model.text;

import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.lang.UProperty;
import com.ibm.icu.text.Normalizer2;
import com.ibm.icu.text.SpoofChecker;
import java.util.HashMap;
import java.util.Map;

/**
 * A text in spellings that leave out what a reader cannot see. All three are in lower case, have single spaces and no
 * invisible characters, and are equally long. Accents stay, since they tell words apart.
 *
 * @param plain with bold, full-width and circled letters as ordinary ones
 * @param small with each letter as the Latin one that it resembles in lower case: Greek nu is a "v"
 * @param seen like {@code small}, but by the letter's shape in the case in which it was typed: a Greek capital nu is an
 *     "n"
 */
public record LookAlikes(String plain, String small, String seen) {

    private static final int BLANK_BRAILLE = 0x2800;

    /** Loaded with the first text that is not ASCII. */
    private static final class Unicode {
        static final Normalizer2 PLAIN = Normalizer2.getNFKDInstance();
        static final SpoofChecker SHAPES = new SpoofChecker.Builder().build();
    }

    /** A character at a time, since normalizing a long run of combining marks takes quadratic time. */
    public static LookAlikes of(String text) {
        StringBuilder typed = new StringBuilder(text.length());
        for (int at = 0; at < text.length(); at += Character.charCount(text.codePointAt(at))) {
            int c = text.codePointAt(at);
            // The Turkish capital İ would fall apart into an I and a dot.
            String parts = c < 0x80 ? null : c == 'İ' ? "I" : Unicode.PLAIN.getDecomposition(c);
            // A sign such as ™ must not become letters of the word before it.
            if (parts == null || (parts.length() > 1 && Character.getType(c) == Character.OTHER_SYMBOL)) {
                append(c, typed);
            } else {
                parts.codePoints().forEach(part -> append(part, typed));
            }
        }
        String visible = typed.toString();
        String plain = Text.lowerCase(visible);
        return Text.isAscii(plain)
                ? new LookAlikes(plain, plain, plain)
                : new LookAlikes(plain, inLatin(plain), inLatin(visible));
    }

    private static void append(int c, StringBuilder text) {
        if (Character.isWhitespace(c) || c == BLANK_BRAILLE) {
            if (text.isEmpty() || text.charAt(text.length() - 1) != ' ') {
                text.append(' ');
            }
        } else if (c < 0x80 ? !Character.isISOControl(c) : !isUnseen(c)) {
            text.appendCodePoint(c);
        }
    }

    /** U+0331 to U+0338 are the combining lines that are drawn under or through letters. */
    private static boolean isUnseen(int c) {
        return UCharacter.hasBinaryProperty(c, UProperty.DEFAULT_IGNORABLE_CODE_POINT)
                || Character.isISOControl(c)
                || (c >= 0x0331 && c <= 0x0338);
    }

    private static String inLatin(String text) {
        char[] letters = Text.lowerCase(text).toCharArray();
        Map<Character, Character> known = new HashMap<>();
        for (int i = 0; i < letters.length; i++) {
            // ASCII stays as it is. To Unicode an "m" looks like "rn", which would block "pom" for "porn".
            // The Turkish dotless ı stays too, as accents do.
            if (text.charAt(i) >= 0x80 && text.charAt(i) != 'ı' && Character.isLetter(text.charAt(i))) {
                letters[i] = known.computeIfAbsent(text.charAt(i), LookAlikes::inLatin);
            }
        }
        return new String(letters);
    }

    private static char inLatin(char letter) {
        char lower = Character.toLowerCase(letter);
        for (char spelling : new char[] {letter, lower, Character.toUpperCase(letter)}) {
            String shape = Unicode.SHAPES.getSkeleton(String.valueOf(spelling));
            if (shape.length() == 1 && shape.charAt(0) < 0x80 && Character.isLetter(shape.charAt(0))) {
                // Unicode gives a capital I the shape of a small L.
                return shape.equals("l") && Character.isUpperCase(spelling)
                        ? 'i'
                        : Character.toLowerCase(shape.charAt(0));
            }
        }
        return letter == 'Σ' ? 'σ' : lower;
    }
}
