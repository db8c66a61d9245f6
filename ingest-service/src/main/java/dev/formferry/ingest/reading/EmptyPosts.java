package dev.formferry.ingest.reading;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Refuses a post that has nothing of the visitor's in it, and names the page's mistake. Its owner would get an empty mail. */
public final class EmptyPosts {

    private EmptyPosts() {}

    /**
     * Refuses a post that has only texts such as "[object Object]". No visitor can fix that, so it is checked before
     * the rules.
     */
    public static void refuseScriptSlip(Post post, FormContent form) {
        if (hasAnswer(post, form)) {
            return;
        }
        Optional<String> slip = answers(post, form).stream()
                .flatMap(field -> Stream.concat(Stream.of(field.name()), field.values().stream()))
                .filter(ScriptSlips::isNoAnswer)
                .findFirst();
        if (slip.isPresent()) {
            throw new Refusal(
                    Reason.SCRIPT_SLIP,
                    "The page's script sent the text \"" + Text.shorten(slip.get(), 60)
                            + "\" in place of the form's values. Send new FormData(form), or JSON.stringify of an object that holds each input's value.");
        }
    }

    public static void refuseIfEmpty(Post post, FormContent form) {
        if (hasAnswer(post, form)) {
            return;
        }
        if (!answers(post, form).isEmpty()) {
            throw Refusal.saying(Reason.EMPTY, "blank");
        }
        if (post.all().isEmpty() && post.cameAsJson()) {
            throw new Refusal(
                    Reason.EMPTY,
                    "The JSON has no field. JSON.stringify makes {} of a FormData, so send the FormData itself.");
        }
        throw Refusal.saying(Reason.EMPTY, post.all().isEmpty() ? "empty" : "hidden");
    }

    private static boolean hasAnswer(Post post, FormContent form) {
        return post.replyTo().isPresent()
                || !post.uploads().isEmpty()
                || answers(post, form).stream()
                        .flatMap(field -> field.values().stream())
                        .anyMatch(value -> !value.isEmpty() && !ScriptSlips.isNoAnswer(value));
    }

    /** Beside an access key, {@code from_name} is a setting of Web3Forms'. An event's JSON has only {@code isTrusted}. */
    private static List<Field> answers(Post post, FormContent form) {
        return form.answers(post.kept()).stream()
                .filter(field -> !field.name().equals("isTrusted"))
                .filter(field -> !(field.name().equals("from_name") && post.hasControl(Post.FORM_NAME)))
                .toList();
    }
}
