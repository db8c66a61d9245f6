package dev.formferry.worker.webhook.chats;

import java.util.HexFormat;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Escapes text for a chat without breaking its links, in which a chat takes a backslash or a {@link Chat#BREAK} literally. */
public final class ChatText {
    /** A link ends before any kind of space, and the punctuation at its end belongs to the sentence. */
    private static final String LINK =
            "(?<![\\p{Alnum}:])https?://[\\p{L}\\p{N}][^\\p{Z}\\p{C}<>]*(?<![.,:;\"')\\]*`|\\\\])";

    private static final String MARKUP = "[\\\\*_~`|<>\\[\\]]";

    /** The second group is set if markup follows the link with only a little punctuation in between. */
    private static final Pattern LINK_OR_MARKDOWN =
            Pattern.compile("(?m)(" + LINK + ")(?=(\\S{0,8}" + MARKUP + ")?)|" + MARKUP + "|^[#-]");

    /** Underscores and tildes are common in links, and mean nothing there to a chat. */
    private static final Pattern MARKUP_IN_LINK = Pattern.compile("[\\\\*`|\\[\\]]");

    private ChatText() {}

    /** @param mention matches the {@code @} of a mention, which an ASCII character must follow */
    public static UnaryOperator<String> breaking(String mention) {
        Pattern inLink = Pattern.compile("(?:" + mention + ").");
        Pattern linkOrMention = Pattern.compile("(" + LINK + ")|" + mention);
        return text -> linkOrMention
                .matcher(text)
                .replaceAll(found -> found.group(1) == null
                        ? "@" + Chat.BREAK
                        : Matcher.quoteReplacement(
                                inLink.matcher(found.group(1)).replaceAll(start -> "@" + encodeLast(start))));
    }

    static String withoutMarkdown(String text) {
        return LINK_OR_MARKDOWN.matcher(text).replaceAll(found -> {
            if (found.group(1) == null) {
                return "\\\\$0";
            }
            String link = MARKUP_IN_LINK.matcher(found.group(1)).replaceAll(ChatText::encodeLast);
            // The chat reads a link up to the next space, and would take the backslash after it for a part of it.
            return Matcher.quoteReplacement(found.group(2) == null ? link : link + " ");
        });
    }

    /** A percent-encoded character leads to the same page, and is no markup. */
    private static String encodeLast(MatchResult found) {
        char last = found.group().charAt(found.group().length() - 1);
        return "%" + HexFormat.of().withUpperCase().toHexDigits((byte) last);
    }
}
