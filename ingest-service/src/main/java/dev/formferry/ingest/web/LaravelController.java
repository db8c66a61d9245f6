package dev.formferry.ingest.web;

import dev.formferry.ingest.acceptance.Acceptance;
import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.admission.BodyBudget;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.refusal.Violation;
import java.util.List;
import java.util.Map;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** For a site's own server route that used to call a Laravel controller. */
@RestController
@RequestMapping("/api/static/{form}")
class LaravelController extends DialectController {
    record Success(String message, String id, Map<String, Object> data) {}

    record Failure(String message, Map<String, List<String>> errors) {}

    LaravelController(BodyBudget budget, Admission admission, Acceptance acceptance) {
        super(budget, admission, acceptance);
    }

    @Override
    ResponseEntity<byte[]> success(Accepted accepted) {
        return Responses.json(200, new Success("Success", accepted.id(), accepted.data()));
    }

    @Override
    ResponseEntity<byte[]> refusal(Refusal refusal) {
        // A Laravel controller validates the token header like a field, so a missing token is a 422.
        return refusal.reason() == Reason.MISSING_TOKEN
                ? Responses.json(422, new Failure(refusal.message(), Map.of("token", List.of(refusal.message()))))
                : Responses.json(
                        refusal.reason().status(),
                        new Failure(refusal.message(), refusal.messagesBy(Violation::field)));
    }
}
