package dev.formferry.model.spam;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.records.Field;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one form's marks have taught: the messages whose near copies are held, and with enough marks a model for new ones. */
public record LearnedFilter(List<Sketch> copies, Optional<SpamModel> model) {

    /** A filter that was stored with another version of the {@link Features} is read as an empty filter. */
    public static LearnedFilter in(StoredFilter stored) {
        if (!Features.VERSION.equals(stored.features())) {
            return new LearnedFilter(List.of(), Optional.empty());
        }
        List<String> copies = requireNonNullElse(stored.copies(), List.of());
        return new LearnedFilter(
                copies.stream().map(Sketch::decode).toList(),
                stored.weights() == null || stored.threshold() == null
                        ? Optional.empty()
                        : Optional.of(new SpamModel(Base64.getDecoder().decode(stored.weights()), stored.threshold())));
    }

    public StoredFilter trainedOn(String marks) {
        return new StoredFilter(
                marks,
                Features.VERSION,
                model.map(known -> Base64.getEncoder().encodeToString(known.weights))
                        .orElse(null),
                model.map(known -> known.threshold).orElse(null),
                copies.stream().map(Sketch::encode).toList());
    }

    public Optional<Doubt> doubts(List<Field> fields, @Nullable String subject) {
        if (!copies.isEmpty() && copies.stream().anyMatch(Sketch.of(fields)::isNear)) {
            return Optional.of(Doubt.NEAR_COPY);
        }
        return model.filter(known -> known.doubts(Features.of(fields, subject))).map(known -> Doubt.LEARNED);
    }
}
