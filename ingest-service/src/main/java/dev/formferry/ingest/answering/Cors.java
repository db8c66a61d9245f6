package dev.formferry.ingest.answering;

import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.http.Answer;

/** Lets a page read our answers, refusals included, if its site may post. */
public final class Cors {
    private Cors() {}

    public static Answer allow(Call call, Answer answer) {
        String origin = call.request().header("origin");
        if (origin.isEmpty() || !call.originIsAllowed()) {
            return answer;
        }
        return answer.with("Access-Control-Allow-Origin", origin)
                .with("Access-Control-Expose-Headers", "Retry-After")
                .with("Vary", "Origin");
    }

    public static Answer preflight(Call call) {
        if (!call.originIsAllowed()) {
            return Answer.empty(403);
        }
        // No header can do harm here, and each client library brings its own.
        return allow(
                call,
                Answer.empty(204)
                        .with("Access-Control-Allow-Methods", "POST")
                        .with("Access-Control-Max-Age", "7200")
                        .with("Access-Control-Allow-Headers", call.request().header("access-control-request-headers")));
    }
}
