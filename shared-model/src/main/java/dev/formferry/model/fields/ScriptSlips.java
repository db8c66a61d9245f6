package dev.formferry.model.fields;

import java.util.regex.Pattern;

/** The texts that JavaScript makes of an object when a page's script sends the object in place of its content. */
public final class ScriptSlips {

    private static final Pattern OBJECT = Pattern.compile("\\[object [A-Z]\\w{0,40}](?:,\\[object [A-Z]\\w{0,40}])*+");

    /** The {@code C:\fakepath} alternative is what a browser gives as the value of a file input. */
    private static final Pattern FILE =
            Pattern.compile("\\[object (?:File|FileList|Blob)](?:,\\[object File])*+|C:\\\\fakepath\\\\.++");

    private ScriptSlips() {}

    /** Whether the text stands where something that the visitor entered or chose should be. */
    public static boolean isSlip(String text) {
        return (text.startsWith("[object ") && OBJECT.matcher(text).matches()) || isLostFile(text);
    }

    public static boolean isLostFile(String text) {
        return (text.startsWith("[object ") || text.startsWith("C:"))
                && FILE.matcher(text).matches();
    }

    /** Whether the text is a file in base64, as a signature pad writes one. */
    public static boolean isFileAsText(String text) {
        return text.startsWith("data:") && text.contains(";base64,");
    }

    /**
     * Whether the text is a slip or JavaScript's word for a missing value. Beside real answers, such a word only means
     * that a field was left out.
     */
    public static boolean isNoAnswer(String text) {
        return isSlip(text) || text.equals("undefined") || text.equals("null");
    }
}
