package dev.formferry.ingest.claims;

import static java.util.Objects.requireNonNull;

import dev.formferry.model.records.Claim;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.time.Monitors;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The claims topic as far as this process has read it. */
final class ClaimTable {
    /** For each thing, its claims by key, in the order in which they were made. */
    private final Map<String, Map<String, Claim>> claims = new HashMap<>();

    private final PriorityQueue<Claim> byExpiry =
            new PriorityQueue<>(Comparator.comparing(claim -> requireNonNull(claim.until())));
    private long position;

    synchronized void apply(ConsumerRecord<String, byte[]> record) {
        Optional<Claim> claim = Envelope.tryRead(record.value()).map(Envelope::claim);
        if (claim.isPresent()) {
            claims.computeIfAbsent(claim.get().what(), first -> new LinkedHashMap<>(2))
                    .put(record.key(), claim.get());
            if (claim.get().until() != null) {
                byExpiry.add(claim.get());
            }
        } else if (record.key() != null) {
            claims.computeIfPresent(record.key().split("/", 2)[0], (what, own) -> {
                own.remove(record.key());
                return own.isEmpty() ? null : own;
            });
        }
        position = record.offset() + 1;
        notifyAll();
    }

    synchronized long position() {
        return position;
    }

    synchronized Optional<Claim> holder(String what, Instant now) {
        return Claim.holder(claims.getOrDefault(what, Map.of()).values(), now);
    }

    /** Holds that ran out before this time and that nobody has removed. */
    synchronized List<Claim> takeExpired(Instant before) {
        List<Claim> expired = new ArrayList<>();
        while (!byExpiry.isEmpty() && requireNonNull(byExpiry.element().until()).isBefore(before)) {
            expired.add(byExpiry.remove());
        }
        expired.removeIf(claim ->
                !claim.equals(claims.getOrDefault(claim.what(), Map.of()).get(claim.key())));
        return expired;
    }

    /** Returns whether the condition came to hold in time. */
    synchronized boolean await(BooleanSupplier condition, Duration patience) {
        return Monitors.await(this, condition, patience);
    }
}
