package dev.formferry.ingest.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.formferry.ingest.acceptance.Acceptance;
import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.admission.BodyBudget;
import dev.formferry.ingest.refusal.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Formspree's clients ignore the status: success is a string {@code next} and no {@code errors}. */
@RestController
@RequestMapping({FormspreeController.FORM, "/p/{project}" + FormspreeController.FORM, FormspreeController.AJAX})
class FormspreeController extends DialectController {
    static final String FORM = "/f/{form}";
    static final String AJAX = "/ajax/{form}";

    record Success(boolean ok, String id, String next, String message, boolean success) {}

    record Failure(boolean ok, boolean success, String error, String message, List<FieldError> errors) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    record FieldError(@Nullable String field, String code, String message) {}

    FormspreeController(BodyBudget budget, Admission admission, Acceptance acceptance) {
        super(budget, admission, acceptance);
    }

    @Override
    ResponseEntity<byte[]> success(Accepted accepted) {
        return Responses.json(200, new Success(true, accepted.id(), accepted.next(), accepted.message(), true));
    }

    @Override
    ResponseEntity<byte[]> refusal(Refusal refusal) {
        List<FieldError> errors = refusal.violations().isEmpty()
                ? List.of(new FieldError(null, refusal.reason().code(), refusal.message()))
                : refusal.violations().stream()
                        .map(broken -> new FieldError(broken.field(), broken.code(), broken.message()))
                        .toList();
        return Responses.json(
                refusal.reason().status(), new Failure(false, false, refusal.message(), refusal.message(), errors));
    }
}
