package dev.formferry.console.learning;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.text.Text;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a form's filter was last trained on, for the form's page.
 *
 * @param unmarked posts that were taken as real although nobody has marked them
 * @param texts messages whose near copies are held
 * @param judges whether it has a model for new messages
 */
public record Knowledge(int spam, int real, int unmarked, int texts, boolean judges) {

    public static final RecordType<Knowledge> TYPE = RecordKind.FILTER_KNOWLEDGE.memo(Knowledge.class);

    public static final Knowledge NONE = new Knowledge(0, 0, 0, 0, false);

    /** In sentences for the form's owner. */
    public List<String> describe(FormSettings form) {
        if (!form.spam().spamFilter()) {
            return List.of("The filter is switched off.");
        }
        List<String> sentences = new ArrayList<>();
        if (!form.admission().needsToken()) {
            sentences.add("The filter holds posts with sure signs of spam, such as fields of random letters.");
        }
        if (spam == 0) {
            sentences.add("No post is marked as spam. One mark is enough to hold near copies of that message.");
        } else {
            sentences.add("The filter has " + Text.count(spam, "spam mark")
                    + (texts == 0
                            ? ", but holds no copies: the marked messages are short, are in everyday words, or have also come from other people and were left unmarked."
                            : ", and holds near copies of " + Text.count(texts, "marked message") + "."));
        }
        sentences.add(
                judges
                        ? "The filter also judges new messages, by comparing the spam with "
                                + Text.count(real + unmarked, "real post") + "."
                        : "To judge new messages, it needs " + lacking() + ".");
        if (unmarked > 0 || !judges) {
            sentences.add(
                    "Posts that came before the latest spam mark and were left unmarked count as real, so mark all the spam that you get.");
        }
        return sentences;
    }

    private String lacking() {
        int marks = Trainer.FEWEST_MARKS - spam;
        int posts = Trainer.FEWEST_MARKS - real - unmarked;
        return Stream.of(
                        marks > 0 ? Text.count(marks, spam == 0 ? "spam mark" : "more spam mark") : "",
                        posts > 0 ? Text.count(posts, real + unmarked == 0 ? "real post" : "more real post") : "")
                .filter(part -> !part.isEmpty())
                .collect(joining(" and "));
    }
}
