package dev.formferry.model.records;

import dev.formferry.model.text.Digests;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;

/** Ids of 24 letters and digits that are safe in a URL, a header and a file name. */
public final class SubmissionIds {

    private static final int LENGTH = 24;
    private static final int TIME_LENGTH = 9;
    private static final Pattern SYNTAX = Pattern.compile("[0-9a-z]{24}");

    private SubmissionIds() {}

    /** Starts with the time, so that indexes and folders of ids grow at one end; 75 random bits follow. */
    public static String next(Instant now) {
        byte[] digits = Digests.random(LENGTH);
        for (int i = 0; i < TIME_LENGTH; i++) {
            digits[i] = (byte) (now.toEpochMilli() >>> (5 * (TIME_LENGTH - 1 - i)));
        }
        return Digests.spell(digits);
    }

    /** Derives an id from the parts. Equal parts give the same id in every process. */
    public static String derive(List<String> parts) {
        return Digests.name(parts.toArray(String[]::new));
    }

    public static boolean isId(String text) {
        return SYNTAX.matcher(text).matches();
    }
}
