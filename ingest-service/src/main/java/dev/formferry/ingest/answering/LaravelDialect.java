package dev.formferry.ingest.answering;

import dev.formferry.ingest.call.Dialect;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.http.Answer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code /api/static/{form}}, for a site's own server route that used to call a Laravel controller. */
public final class LaravelDialect implements Dialect {
    @Override
    public Answer success(Success success) {
        return Answer.json(200, Ordered.map("message", "Success", "id", success.id(), "data", success.data()));
    }

    @Override
    public Answer refusal(Refusal refusal) {
        Map<String, List<String>> errors = new LinkedHashMap<>();
        refusal.violations()
                .forEach(violation -> errors.computeIfAbsent(violation.field(), field -> new ArrayList<>())
                        .add(violation.message()));
        // Such a controller validates the header like a field.
        boolean missingToken = refusal.reason() == Reason.MISSING_TOKEN;
        if (missingToken) {
            errors.put("token", List.of(refusal.message()));
        }
        return Answer.json(
                missingToken ? 422 : refusal.reason().status(),
                Ordered.map("message", refusal.message(), "errors", errors));
    }
}
