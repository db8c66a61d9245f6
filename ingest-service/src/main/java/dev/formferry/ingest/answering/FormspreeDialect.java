package dev.formferry.ingest.answering;

import dev.formferry.ingest.call.Dialect;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.http.Answer;
import java.util.List;
import java.util.Map;

/** {@code /f/{form}}. Formspree's clients ignore the status: success is a string {@code next} and no {@code errors}. */
public final class FormspreeDialect implements Dialect {
    @Override
    public Answer success(Success success) {
        return Answer.json(
                200, Ordered.map("ok", true, "id", success.id(), "next", success.next(), "message", success.message()));
    }

    @Override
    public Answer refusal(Refusal refusal) {
        List<Map<String, Object>> errors = refusal.violations().isEmpty()
                ? List.of(Ordered.map("code", refusal.reason().code(), "message", refusal.message()))
                : refusal.violations().stream()
                        .map(violation -> Ordered.map(
                                "field", violation.field(), "code", violation.code(), "message", violation.message()))
                        .toList();
        return Answer.json(
                refusal.reason().status(), Ordered.map("ok", false, "error", refusal.message(), "errors", errors));
    }
}
