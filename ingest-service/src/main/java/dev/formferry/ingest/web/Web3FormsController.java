package dev.formferry.ingest.web;

import dev.formferry.ingest.acceptance.Acceptance;
import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.admission.BodyBudget;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.RawPost;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.CaptchaSettings;
import java.util.Map;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Here {@code access_key} names the form, unless the path does. */
@RestController
@RequestMapping({"/submit", "/submit/{form}"})
class Web3FormsController extends DialectController {
    record Success(boolean success, String id, String message, Echo body) {}

    record Echo(Map<String, Object> data, String message) {}

    record Failure(boolean success, String message, Map<String, String> body) {}

    Web3FormsController(BodyBudget budget, Admission admission, Acceptance acceptance) {
        super(budget, admission, acceptance);
    }

    @Override
    ResponseEntity<byte[]> success(Accepted accepted) {
        Echo echo = new Echo(accepted.data(), accepted.message());
        return Responses.json(200, new Success(true, accepted.id(), accepted.message(), echo));
    }

    @Override
    ResponseEntity<byte[]> refusal(Refusal refusal) {
        String message = refusal.reason() == Reason.UNKNOWN_FORM
                ? "The field access_key does not name a form."
                : String.join(" ", refusal.sentences());
        return Responses.json(refusal.reason().status(), new Failure(false, message, Map.of("message", message)));
    }

    @Override
    Map<String, String> controlAliases() {
        return Map.ofEntries(
                Map.entry("subject", Post.SUBJECT),
                Map.entry("redirect", Post.NEXT),
                Map.entry("replyto", Post.REPLY_TO),
                Map.entry("access_key", Post.FORM_NAME),
                Map.entry(Post.OTHER_RECAPTCHA_FIELD, CaptchaSettings.Provider.RECAPTCHA.field()));
    }

    @Override
    FormContext formOf(FormContext addressed, RawPost body) {
        return addressed.naming(body.ascii("access_key").orElse(null));
    }
}
