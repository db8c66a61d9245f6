package dev.formferry.console.operations;

import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.forms.EditCheck;
import dev.formferry.model.records.Claim;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.springframework.stereotype.Component;

/**
 * Enforces {@code unique} rules during an edit. As in ingest, a temporary claim is written first, and the earliest
 * claim in the topic gets the value.
 */
@Component
record UniqueClaims(Clock clock, KafkaClients clients, RecordWriter writer) {
    private static final Duration HOLD = Duration.ofMinutes(1);

    /** @param store writes the edit, with the keys of its new claims, while the values are held */
    void exchange(String id, List<EditCheck.Unique> gained, Set<String> lost, Consumer<List<String>> store) {
        Instant until = clock.instant().plus(HOLD);
        List<Claim> holds =
                gained.stream().map(value -> new Claim(value.what(), id, until)).toList();
        List<Claim> forGood =
                gained.stream().map(value -> new Claim(value.what(), id, null)).toList();
        make(holds);
        try {
            requireFirst(id, gained);
            store.accept(forGood.stream().map(Claim::key).toList());
            make(forGood);
        } finally {
            withdraw(holds);
        }
        withdraw(lost.stream().map(what -> new Claim(what, id, null)).toList());
    }

    private void requireFirst(String id, List<EditCheck.Unique> values) {
        if (values.isEmpty()) {
            return;
        }
        Set<String> wanted = values.stream().map(EditCheck.Unique::what).collect(toSet());
        // Only these values' claims are kept, since the topic may hold millions.
        Table<Claim> claims =
                Tables.snapshot(clients, CLAIM.view((record, claim) -> wanted.contains(claim.what()) ? claim : null));
        Instant now = clock.instant();
        Map<String, List<String>> taken = new LinkedHashMap<>();
        values.stream()
                .filter(value -> !Claim.holder(claims.startingWith(value.what() + "/"), now)
                        .map(Claim::owner)
                        .equals(Optional.of(id)))
                .forEach(value -> taken.put(value.field(), List.of(value.ifTaken())));
        if (!taken.isEmpty()) {
            throw new Refused(taken);
        }
    }

    private void make(List<Claim> claims) {
        writer.write(claims.stream().map(claim -> CLAIM.put(claim.key(), claim)).toList());
    }

    private void withdraw(List<Claim> claims) {
        writer.write(claims.stream().map(claim -> CLAIM.remove(claim.key())).toList());
    }
}
