package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.text.Text;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A file that a script has written into a value as base64.
 *
 * @param name empty if the value names no file. The same holds for {@code claimedType}
 * @param digits in the standard alphabet, and without padding
 */
record EncodedFile(String name, String claimedType, String digits) {

    private static final String HEAD = "([\\w.+/ -]{0,100}+)((?:;(?!base64,)[^;<>\n]{1,400}+(?=;)){0,5}+);base64,";

    /** A data URL in a longer text, as an editor writes a pasted picture. One that is short or cut off is only being quoted. */
    static final Pattern EMBEDDED =
            Pattern.compile("data:" + HEAD + "((?:[\\w+/-]{4}){10,}+(?:[\\w+/-]{2,3})?+)=*+(?![\\w+/…-]|\\.\\.)");

    /** jSignature leaves out the scheme. */
    private static final Pattern WHOLE = Pattern.compile("(?i)(?:data:|(?=image/))" + HEAD + "([\\w+/ \n-]*+)=*+");

    /** MIME wraps base64 at this length. */
    private static final int LONGEST_LINE = 76;

    private static final Pattern BARE = Pattern.compile("([\\w+/\n-]++)=*+");

    /** How PNG, JPEG, GIF, PDF and zip files begin in base64. */
    private static final Pattern KNOWN_START = Pattern.compile("(iVBORw0KGg|[/_]9j[/_]|R0lGOD|JVBERi0|UEsDB).{30}");

    private static final Pattern NAME = Pattern.compile("(?i);(?:file)?name=([^;]++)");

    /** A whole value that says of itself that it is a file. */
    static Optional<EncodedFile> of(String value) {
        Matcher url = WHOLE.matcher(value);
        if (url.matches() && !goesOnInWords(url.group(3))) {
            return Optional.of(of(url));
        }
        return KNOWN_START.matcher(value).lookingAt() ? bare(value) : Optional.empty();
    }

    /**
     * Whether ordinary words follow the data URL. Real base64 has spaces only if all its plus signs became spaces, and
     * line breaks only where it is wrapped.
     */
    private static boolean goesOnInWords(String digits) {
        return digits.contains("\n")
                ? digits.contains(" ") || digits.lines().anyMatch(line -> line.length() > LONGEST_LINE)
                : digits.contains(" ") && digits.contains("+");
    }

    static EncodedFile of(MatchResult url) {
        Matcher name = NAME.matcher(url.group(2));
        byte[] escaped = (name.find() ? name.group(1).replace("+", "%2B") : "").getBytes(UTF_8);
        return new EncodedFile(
                new String(UrlEncodedParts.unescape(escaped, 0, escaped.length), UTF_8),
                Text.lowerCase(url.group(1)),
                standard(url.group(3), url.end(3) < url.end()));
    }

    /** A value that is a file only because the values beside it say so. */
    static Optional<EncodedFile> bare(String value) {
        Matcher digits = BARE.matcher(value);
        return digits.matches()
                ? Optional.of(new EncodedFile("", "", standard(digits.group(1), true)))
                : Optional.empty();
    }

    /**
     * Converts to the standard alphabet. If a script does not escape its body, each plus is read as a space, and
     * trailing spaces are trimmed. This puts those plus signs back.
     */
    private static String standard(String written, boolean whole) {
        String digits =
                written.replace("\n", "").replace(' ', '+').replace('-', '+').replace('_', '/');
        return whole || !written.contains(" ") ? digits : digits + "+".repeat(-digits.length() & 3);
    }

    EncodedFile describedAs(String otherName, String otherType) {
        return new EncodedFile(
                otherName.isEmpty() ? name : otherName, claimedType.isEmpty() ? otherType : claimedType, digits);
    }
}
