package dev.formferry.console.operations;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Lets one console make one change at a time, so that no change comes between another's question and its write. */
@Component
record Changes(Lookups lookups, Submissions submissions) {
    synchronized <T> T alone(Supplier<T> change) {
        return change.get();
    }

    /** Changes a submission as it is now, and returns once the console shows the effect. */
    <T> T toOne(String id, Function<Indexed, T> change) {
        return toEach(List.of(id), rows -> change.apply(rows.get(0)));
    }

    synchronized <T> T toEach(List<String> ids, Function<List<Indexed>, T> change) {
        lookups.requireCurrent();
        T result = change.apply(ids.stream()
                .distinct()
                .map(id -> submissions.find(id).orElseThrow(NotFound::new))
                .toList());
        lookups.refresh();
        return result;
    }
}
