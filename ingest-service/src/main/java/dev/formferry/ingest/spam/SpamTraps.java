package dev.formferry.ingest.spam;

import static java.util.stream.Collectors.joining;

import dev.formferry.ingest.reading.Post;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Mailbox;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The checks that cost nothing: honeypots, and a form's blocked words and senders. */
public final class SpamTraps {
    private SpamTraps() {}

    /** The reason names the setting that matched and never the visitor's text, since it is logged. */
    public static Optional<String> catches(FormSettings form, Post post) {
        if (post.fillsHoneypot()) {
            return Optional.of("a honeypot field was filled in");
        }
        Optional<String> sender = post.replyTo().map(Mailbox::inboxOf);
        if (sender.isPresent()
                && form.blocked().senders().stream().anyMatch(blocked -> isFrom(sender.get(), blocked))) {
            return Optional.of("the sender is blocked");
        }
        if (form.blocked().words().isEmpty()) {
            return Optional.empty();
        }
        BlockedWords found = new BlockedWords(Stream.concat(
                        post.control(Post.SUBJECT).stream(),
                        post.kept().stream().map(Field::text))
                .collect(joining(" | ")));
        List<String> words = form.blocked().words();
        return IntStream.range(0, words.size())
                .filter(i -> found.include(words.get(i)))
                .mapToObj(i -> "it contains blocked word number " + (i + 1))
                .findFirst();
    }

    private static boolean isFrom(String sender, String blocked) {
        boolean isAddress = blocked.indexOf('@') > 0 && !blocked.startsWith("*");
        String entry = Mailbox.inboxOf(isAddress ? blocked : "anyone@" + blocked.replaceFirst("^[*@.]+", ""));
        String domain = entry.substring(entry.lastIndexOf('@') + 1);
        return isAddress ? sender.equals(entry) : sender.endsWith("@" + domain) || sender.endsWith("." + domain);
    }
}
