package dev.formferry.operations.deadletters;

import java.time.Instant;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Which dead letters are meant. Every part that is given must match; with none given, all are meant. */
public record Selection(
        Set<String> ids, @Nullable String form, @Nullable Instant since) implements Predicate<DeadLetter> {
    public static Selection of(String id) {
        return new Selection(Set.of(id), null, null);
    }

    @Override
    public boolean test(DeadLetter letter) {
        return (ids.isEmpty() || ids.contains(letter.id()))
                && (form == null || form.equals(letter.form()))
                && (since == null || !letter.diedAt().isBefore(since));
    }
}
