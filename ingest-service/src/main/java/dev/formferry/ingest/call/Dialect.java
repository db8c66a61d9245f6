package dev.formferry.ingest.call;

import dev.formferry.ingest.http.Answer;
import dev.formferry.ingest.reading.RawPost;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The shapes in which one route speaks. */
public interface Dialect {
    record Success(String id, String next, String message, Map<String, Object> data) {}

    Answer success(Success success);

    Answer refusal(Refusal refusal);

    /** Further names for control fields, in lower case, each with the name that it stands for. */
    default Map<String, String> controlAliases() {
        return Map.of();
    }

    /** For a route whose path names no form. */
    default @Nullable String formNamedBy(RawPost post) {
        return null;
    }
}
