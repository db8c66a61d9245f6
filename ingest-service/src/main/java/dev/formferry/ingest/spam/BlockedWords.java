package dev.formferry.ingest.spam;

import dev.formferry.model.text.LookAlikes;
import dev.formferry.model.text.Text;

/** Finds a form's blocked words in a text, also where look-alike letters or invisible characters disguise them. */
final class BlockedWords {

    private final LookAlikes text;

    private final boolean mostlyLatin;

    BlockedWords(String text) {
        this.text = LookAlikes.of(text);
        this.mostlyLatin =
                2 * this.text.plain().chars().filter(BlockedWords::isLatin).count()
                        > this.text.plain().chars().filter(Character::isLetter).count();
    }

    boolean include(String blocked) {
        LookAlikes word = LookAlikes.of(blocked);
        return !word.plain().isBlank() && (isIn(text.small(), word) || isIn(text.seen(), word));
    }

    /** Whole words only, so that "sex" does not block Essex. Scripts written without spaces match anywhere. */
    private boolean isIn(String spelling, LookAlikes word) {
        String wanted = word.small();
        for (int at = spelling.indexOf(wanted); at >= 0; at = spelling.indexOf(wanted, at + 1)) {
            int end = at + wanted.length();
            if (!joins(at) && !joins(end) && !isCoincidence(text.plain().substring(at, end), word.plain())) {
                return true;
            }
        }
        return false;
    }

    /** In a Russian text, "рот" is a Russian word and no disguise of "pot". */
    private boolean isCoincidence(String found, String word) {
        return hasLatin(found) != hasLatin(word) && hasLatin(found) == mostlyLatin;
    }

    private boolean joins(int at) {
        String plain = text.plain();
        if (at == 0 || at == plain.length()) {
            return false;
        }
        // An accent belongs to the letter before it.
        int before = at > 1 && isMark(plain.charAt(at - 1)) ? at - 2 : at - 1;
        return isMark(plain.charAt(at)) || (isInWord(plain.charAt(before)) && isInWord(plain.charAt(at)));
    }

    private static boolean isInWord(char c) {
        return isMark(c) || (Character.isLetterOrDigit(c) && !Text.isUnspaced(c));
    }

    private static boolean isMark(char c) {
        return Character.getType(c) == Character.NON_SPACING_MARK
                || Character.getType(c) == Character.COMBINING_SPACING_MARK;
    }

    private static boolean hasLatin(String text) {
        return text.chars().anyMatch(BlockedWords::isLatin);
    }

    private static boolean isLatin(int c) {
        return c >= 'a' && c <= 'z';
    }
}
