package dev.formferry.ingest.rules;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.Map;

/** {@code regex} and {@code not_regex}: PHP's notation, run by RE2, so that no input can make one slow. */
final class PatternRules {
    /** Under the flag u, PHP widens these to all scripts. RE2 does not. */
    private static final Map<Character, String> WIDE_CLASSES =
            Map.of('w', "\\p{L}\\p{M}\\p{N}_", 'd', "\\p{Nd}", 's', "\\s\\p{Z}");

    private PatternRules() {}

    static Rule regex(String written, boolean mustMatch) {
        Pattern pattern = compile(written);
        return Rule.onText(text -> pattern.matcher(text).find() == mustMatch, "regex");
    }

    private static Pattern compile(String written) {
        char opening = written.isEmpty() ? 'a' : written.charAt(0);
        int bracket = "({[<".indexOf(opening);
        int end = written.lastIndexOf(bracket < 0 ? opening : ")}]>".charAt(bracket));
        if (Character.isLetterOrDigit(opening) || end <= 0) {
            throw new IllegalArgumentException(
                    "takes a pattern between slashes. If the pattern holds a |, write the rules as a list: [required, \"regex:/^(A|B)$/\"]");
        }
        String flags = written.substring(end + 1);
        if (!flags.matches("[imsuUD]*")) {
            throw new IllegalArgumentException("knows only the flags i, m, s, u, U and D");
        }
        String body = written.substring(1, end);
        String inline = flags.replaceAll("[uD]", "");
        try {
            return Pattern.compile(
                    (inline.isEmpty() ? "" : "(?" + inline + ")") + (flags.contains("u") ? widen(body) : body));
        } catch (PatternSyntaxException mistake) {
            throw new IllegalArgumentException(
                    "has a pattern that cannot be used: " + mistake.getDescription() + " at " + mistake.getPattern()
                            + ". Look-arounds and back-references are not supported",
                    mistake);
        }
    }

    private static String widen(String pattern) {
        StringBuilder wide = new StringBuilder();
        boolean inClass = false;
        for (int i = 0; i < pattern.length(); i++) {
            char c = pattern.charAt(i);
            if (c != '\\' || i + 1 == pattern.length()) {
                inClass = c == '[' || (inClass && (c != ']' || pattern.charAt(i - 1) == ':'));
                wide.append(c);
                continue;
            }
            char escaped = pattern.charAt(++i);
            String members = WIDE_CLASSES.get(Character.toLowerCase(escaped));
            if (members == null || (inClass && Character.isUpperCase(escaped))) {
                wide.append(c).append(escaped);
            } else {
                wide.append(inClass ? members : (Character.isUpperCase(escaped) ? "[^" : "[") + members + "]");
            }
        }
        return wide.toString();
    }
}
