package dev.formferry.ingest.claims;

import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.call.Violation;
import dev.formferry.ingest.publishing.Draft;
import dev.formferry.ingest.rules.Messages;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Claim;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.text.Mailbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** The {@code unique} rule. A value is held while its post is published, and claimed for good only after that. */
public final class UniqueValues {
    /** After a crash in between, the value is free again this much later. */
    private static final Duration HOLD = Duration.ofSeconds(30);

    private final Claims claims;

    private record Wanted(String field, String what) {}

    public UniqueValues(Claims claims) {
        this.claims = claims;
    }

    /** The values that are known to be taken, so that they are reported along with other mistakes. */
    public List<Violation> check(Draft draft) {
        return wanted(draft).stream()
                .filter(value -> claims.holder(value.what)
                        .filter(holder ->
                                holder.until() == null && !holder.owner().equals(draft.id(false)))
                        .isPresent())
                .map(value -> taken(draft, value))
                .distinct()
                .toList();
    }

    /** @param publish is given the keys of the claims, for the submission to carry */
    public void claimAround(Draft draft, Consumer<List<String>> publish) {
        List<Wanted> wanted = wanted(draft);
        List<Claim> forGood = wanted.stream()
                .map(value -> new Claim(value.what, draft.id(false), null))
                .toList();
        List<Claim> holds = new ArrayList<>();
        try {
            for (Wanted value : wanted) {
                Claim hold = new Claim(value.what, draft.id(false), draft.now().plus(HOLD));
                holds.add(hold);
                claims.make(hold);
                if (!claims.awaitTurn(hold).owner().equals(hold.owner())) {
                    throw Refusal.invalid(List.of(taken(draft, value)));
                }
            }
            publish.accept(forGood.stream().map(Claim::key).toList());
            forGood.forEach(claims::make);
        } finally {
            holds.forEach(claims::withdraw);
        }
    }

    /** Sorted, so that two posts with the same values never wait for each other. */
    private static List<Wanted> wanted(Draft draft) {
        FormSettings form = draft.call().settings();
        return draft.post().all().stream()
                .filter(field -> form.rules(field.name()).has("unique")
                        || form.rules(field.name() + ".*").has("unique"))
                .flatMap(field -> field.values().stream()
                        .filter(value -> !value.isEmpty())
                        .map(value -> new Wanted(
                                field.name(),
                                SubmissionIds.derive(
                                        List.of("unique", draft.call().name(), field.name(), canonical(value))))))
                .distinct()
                .sorted(Comparator.comparing(Wanted::what))
                .toList();
    }

    private static String canonical(String value) {
        return Mailbox.isAddress(value) ? Mailbox.canonical(value) : value;
    }

    private static Violation taken(Draft draft, Wanted value) {
        return new Messages(draft.call().settings())
                .of(value.field, "unique", "UNIQUE", "This :attribute has already been used.");
    }
}
