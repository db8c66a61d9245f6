package dev.formferry.ingest.acceptance;

import static java.util.stream.Collectors.toSet;

import dev.formferry.ingest.claims.UniqueValues;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.refusal.Violation;
import dev.formferry.ingest.rules.FormValidator;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.forms.EditCheck;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Checks an edit. It reports errors in the changed fields and new errors elsewhere, but not errors that were there
 * before.
 */
public final class EditRules implements EditCheck {
    @Override
    public Result check(Submission submission, List<Field> changes, FormSettings form, Instant now) {
        Map<String, Field> fields = new LinkedHashMap<>();
        submission.fields().forEach(field -> fields.put(field.name(), field));
        String replyTo = submission.hints().replyTo();
        if (replyTo != null && !Post.of(submission.fields(), form).replyTo().equals(Optional.of(replyTo))) {
            fields.putIfAbsent(REPLY_TO, Field.of(REPLY_TO, replyTo));
        }
        Post before = Post.of(List.copyOf(fields.values()), form);
        changes.forEach(field -> fields.put(field.name(), field));
        Post after;
        try {
            after = Post.of(List.copyOf(fields.values()), form);
        } catch (Refusal tooLarge) {
            return new Result(List.of(), null, Map.of("", tooLarge.sentences()), List.of(), Set.of());
        }
        List<UniqueValues.Wanted> had = UniqueValues.wanted(submission.formKey(), form, before);
        List<UniqueValues.Wanted> has = UniqueValues.wanted(submission.formKey(), form, after);
        return new Result(
                after.kept(),
                after.replyTo().orElse(null),
                mistakes(before, after, changes.stream().map(Field::name).collect(toSet()), form, now),
                has.stream()
                        .filter(value -> !had.contains(value))
                        .map(value -> new Unique(
                                value.what(),
                                value.field(),
                                UniqueValues.taken(form, value).message()))
                        .toList(),
                had.stream()
                        .filter(value -> !has.contains(value))
                        .map(UniqueValues.Wanted::what)
                        .collect(toSet()));
    }

    private static Map<String, List<String>> mistakes(
            Post before, Post after, Set<String> changed, FormSettings form, Instant now) {
        FormValidator validator = new FormValidator(form);
        List<Violation> known = validator.check(before, now, form.language());
        Map<String, List<String>> mistakes = new LinkedHashMap<>();
        validator.check(after, now, form.language()).stream()
                // Confirmation fields are not stored, so the rule "confirmed" cannot be checked on an edit.
                .filter(broken -> !broken.code().equals("CONFIRMED"))
                .filter(broken -> changed.contains(broken.input()) || !known.contains(broken))
                .forEach(broken -> mistakes.computeIfAbsent(broken.input(), first -> new ArrayList<>())
                        .add(broken.message()));
        Set<String> kept = after.kept().stream().map(Field::name).collect(toSet());
        // REPLY_TO stays among the kept fields only if its value is not a valid address.
        for (String name : changed) {
            if (name.equals(REPLY_TO) && kept.contains(name)) {
                mistakes.putIfAbsent(name, List.of("That is not an e-mail address."));
            } else if (!name.equals(REPLY_TO) && !kept.contains(name)) {
                mistakes.putIfAbsent(name, List.of("Formferry does not store a field with this name."));
            }
        }
        return mistakes;
    }
}
