package dev.formferry.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.fields.UsualFields;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import java.util.Optional;
import org.springframework.web.util.UriUtils;

/** A mailto: address that opens a reply in the owner's own mail program. */
final class ReplyLink {

    /** Some programs refuse a link of more than about 2,000 characters. */
    private static final int LONGEST_QUOTE = 1200;

    private ReplyLink() {}

    /** Every part is encoded, so that nothing a visitor typed can add a recipient or a header. */
    static Optional<String> to(Submission post, String formTitle) {
        String subject = Optional.ofNullable(post.hints().subject())
                .or(() -> UsualFields.subject(post.fields()))
                .orElse(formTitle);
        String quote =
                UsualFields.messageField(post.fields()).map(ReplyLink::quote).orElse("");
        return Optional.ofNullable(post.hints().replyTo())
                .filter(Mailbox::isAddress)
                .map(address -> {
                    int at = address.lastIndexOf('@');
                    return "mailto:" + encode(address.substring(0, at)) + "@" + encode(address.substring(at + 1))
                            + "?subject=" + encode("Re: " + Text.shorten(Text.oneLine(subject), 60))
                            + (quote.isEmpty() ? "" : "&body=" + quote);
                });
    }

    private static String quote(Field message) {
        for (int length = LONGEST_QUOTE; ; length /= 2) {
            String quote = encode(Text.shorten(message.text(), length)
                    .lines()
                    .map(line -> "\r\n> " + line)
                    .collect(joining("", "\r\n", "")));
            if (quote.length() <= LONGEST_QUOTE) {
                return quote;
            }
        }
    }

    private static String encode(String text) {
        return UriUtils.encode(text, UTF_8);
    }
}
