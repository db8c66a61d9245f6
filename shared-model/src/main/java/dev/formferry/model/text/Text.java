package dev.formferry.model.text;

import java.util.Locale;
import java.util.regex.Pattern;

public final class Text {

    private static final Pattern BREAKS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]+");

    private Text() {}

    /** Safe in an HTML element and in a quoted attribute. */
    public static String escapeHtml(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** Safe in a header, a log line and a terminal: no line break and no control character. */
    public static String oneLine(String text) {
        String line = text.strip();
        for (int i = 0; i < line.length(); i++) {
            // Most texts are printable ASCII, which this loop passes several times faster than the pattern.
            if (line.charAt(i) < ' ' || line.charAt(i) > '~') {
                return BREAKS.matcher(line).replaceAll(" ").strip();
            }
        }
        return line;
    }

    /** A loop, since every value of every post comes here, and a stream of characters costs ten times as much. */
    public static boolean isAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }

    /** At most {@code limit} UTF-16 units, ending in an ellipsis when cut, and never inside a character. */
    public static String shorten(String text, int limit) {
        if (text.length() <= limit) {
            return text;
        }
        int end = Character.isLowSurrogate(text.charAt(limit - 1)) ? limit - 2 : limit - 1;
        return text.substring(0, end) + "…";
    }

    /** Somebody else's text as a message quotes it. */
    public static String quote(String text) {
        return '"' + shorten(oneLine(text), 60) + '"';
    }

    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }

    public static String capitalize(String text) {
        return text.isEmpty() ? text : Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }

    /**
     * "rtl" or "ltr", for HTML's {@code dir}, by most of the text's words. Its {@code auto} goes by the first letter alone,
     * which in an Arabic message may be a brand's, and not every mail program knows it.
     */
    public static String direction(String text) {
        if (isAscii(text)) {
            return "ltr";
        }
        int rightToLeft = 0;
        boolean counted = false;
        int weight = 3;
        for (int i = 0; i < text.length(); i++) {
            int side = switch (Character.getDirectionality(text.charAt(i))) {
                case Character.DIRECTIONALITY_RIGHT_TO_LEFT, Character.DIRECTIONALITY_RIGHT_TO_LEFT_ARABIC -> 1;
                case Character.DIRECTIONALITY_LEFT_TO_RIGHT -> Character.isSurrogate(text.charAt(i)) ? 0 : -1;
                default -> 0;
            };
            if (side != 0 && !counted) {
                rightToLeft += side * weight;
                // The first word counts a little more, which settles a tie.
                weight = 2;
            }
            counted = (counted || side != 0) && !Character.isWhitespace(text.charAt(i));
        }
        return rightToLeft > 0 ? "rtl" : "ltr";
    }

    /** Whether this is a letter of a script that is written without spaces between words. */
    public static boolean isUnspaced(int c) {
        return Character.isLetter(c)
                && switch (Character.UnicodeScript.of(c)) {
                    case HAN, HIRAGANA, KATAKANA, THAI -> true;
                    default -> false;
                };
    }

    /** A character at a time: {@code toLowerCase} takes quadratic time on a long run of İ or Σ. */
    public static String lowerCase(String text) {
        if (isAscii(text)) {
            return text.toLowerCase(Locale.ROOT);
        }
        StringBuilder lower = new StringBuilder(text.length());
        text.codePoints().forEach(c -> lower.appendCodePoint(c == 'ς' ? 'σ' : Character.toLowerCase(c)));
        return lower.toString();
    }

    /** A spreadsheet runs a cell that starts with one of these, quoted or not. */
    public static boolean isFormula(String cell) {
        return !cell.isEmpty() && (cell.charAt(0) < ' ' || "=+-@＝＋－＠".indexOf(cell.charAt(0)) >= 0);
    }
}
