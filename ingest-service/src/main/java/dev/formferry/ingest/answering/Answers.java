package dev.formferry.ingest.answering;

import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Dialect;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.http.Answer;
import dev.formferry.ingest.reading.Post;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Field;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Chooses between a page for a person and JSON for a script. */
public final class Answers {
    private Answers() {}

    public static Answer success(Call call, Post post, String id) {
        Optional<String> elsewhere = Redirects.requested(call, post)
                .or(() -> Optional.ofNullable(call.settings().redirect()))
                .map(WebAddress::toString);
        String thanks = "/f/" + call.name() + "/thanks";
        Answer answer = call.request().isNavigation()
                ? Answer.empty(303)
                        .with(
                                "Location",
                                elsewhere.orElse((call.config().publicUrl() == null ? "" : call.base()) + thanks))
                : call.dialect()
                        .success(new Dialect.Success(
                                id,
                                elsewhere.orElse(call.base() + thanks),
                                call.settings().successMessage(),
                                Field.asMap(post.kept())));
        return Cors.allow(call, answer);
    }

    /** @param post what the visitor typed, if it could be read */
    public static Answer refusal(Call call, Refusal refusal, @Nullable Post post) {
        Answer answer = call.request().isNavigation()
                ? Pages.refusal(call, refusal, post)
                : call.dialect().refusal(refusal);
        if (refusal.retryAfter().isPresent()) {
            answer = answer.with(
                    "Retry-After", String.valueOf(refusal.retryAfter().get().toSeconds()));
        }
        return Cors.allow(call, answer.status() == 401 ? answer.with("WWW-Authenticate", "Bearer") : answer);
    }
}
