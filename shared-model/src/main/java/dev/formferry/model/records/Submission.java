package dev.formferry.model.records;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a visitor sent and ingest accepted.
 *
 * @param destinations fixed on acceptance, so that a destination added later is not sent old submissions
 * @param repeatable posted under an idempotency key, so the same id may be published again
 * @param spam why it is kept and not delivered
 */
public record Submission(
        String id,
        String form,
        Instant receivedAt,
        List<Field> fields,
        List<StoredFile> files,
        Hints hints,
        List<Destination> destinations,
        boolean repeatable,
        @Nullable String spam) {
    public Submission {
        requireNonNull(id, "id");
        requireNonNull(form, "form");
        requireNonNull(receivedAt, "receivedAt");
        requireNonNull(hints, "hints");
        fields = List.copyOf(fields);
        files = List.copyOf(files);
        destinations = List.copyOf(destinations);
    }

    /** Its deliveries, as they stand before the first attempt. */
    public List<Outcome> deliveries() {
        return destinations.stream()
                .map(destination -> Outcome.queued(id, form, destination, receivedAt))
                .toList();
    }

    public Optional<Field> field(String name) {
        return fields.stream().filter(field -> field.name().equals(name)).findFirst();
    }

    /**
     * What the post said about its mail, besides the fields.
     *
     * @param site the origin that posted it
     */
    public record Hints(
            @Nullable String subject,
            @Nullable String replyTo,
            @Nullable String site) {
        public static final Hints NONE = new Hints(null, null, null);
    }
}
