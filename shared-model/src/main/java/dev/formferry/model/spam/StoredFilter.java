package dev.formferry.model.spam;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A form's filter as the console stores it, under the form's name. With too few marks it has no model yet.
 *
 * @param marks a fingerprint of the posts and marks that it was trained on
 * @param features the version of the {@link Features} that the weights are for
 * @param copies the {@link Sketch}es of the messages whose near copies are held
 */
public record StoredFilter(
        String marks,
        @Nullable String features,
        @Nullable String weights,
        @Nullable Double threshold,
        @Nullable List<String> copies) {}
