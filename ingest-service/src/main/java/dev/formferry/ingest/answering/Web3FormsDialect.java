package dev.formferry.ingest.answering;

import static java.util.stream.Collectors.joining;

import dev.formferry.ingest.call.Dialect;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.call.Violation;
import dev.formferry.ingest.http.Answer;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.RawPost;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code /submit}, where {@code access_key} names the form. */
public final class Web3FormsDialect implements Dialect {
    @Override
    public Answer success(Success success) {
        return Answer.json(
                200,
                Ordered.map(
                        "success",
                        true,
                        "id",
                        success.id(),
                        "message",
                        success.message(),
                        "body",
                        Ordered.map("data", success.data(), "message", success.message())));
    }

    @Override
    public Answer refusal(Refusal refusal) {
        String message = refusal.violations().isEmpty()
                ? refusal.message()
                : refusal.violations().stream().map(Violation::message).collect(joining(" "));
        if (refusal.reason() == Reason.UNKNOWN_FORM) {
            message = "The field access_key does not name a form.";
        }
        return Answer.json(
                refusal.reason().status(),
                Ordered.map("success", false, "message", message, "body", Map.of("message", message)));
    }

    @Override
    public Map<String, String> controlAliases() {
        return Map.of(
                "subject", Post.SUBJECT, "redirect", Post.NEXT, "replyto", Post.REPLY_TO, "access_key", Post.FORM_NAME);
    }

    @Override
    public @Nullable String formNamedBy(RawPost post) {
        return post.ascii("access_key").orElse(null);
    }
}
