package dev.formferry.ingest.admission;

import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.tokens.Tokens;
import java.time.Clock;
import java.util.function.Supplier;

/** Checks that the form is open, and that the site and the token are the form's. */
public final class Admission {
    private final Supplier<Tokens> tokens;
    private final Clock clock;

    public Admission(Supplier<Tokens> tokens, Clock clock) {
        this.tokens = tokens;
        this.clock = clock;
    }

    public void admit(Call call) {
        if (!call.originIsAllowed()) {
            throw new Refusal(
                    Reason.ORIGIN,
                    "This form does not take posts from this site. Its owner can add the site to the form's origins.");
        }
        if (call.settings().auth() == FormSettings.Auth.TOKEN) {
            checkToken(call);
        }
        if (!call.settings().isOpen(clock.instant())) {
            throw Refusal.closed();
        }
    }

    private void checkToken(Call call) {
        String token = call.request().header("x-static-site-token");
        String authorization = call.request().header("authorization");
        if (token.isEmpty() && authorization.regionMatches(true, 0, "Bearer ", 0, 7)) {
            token = authorization.substring(7).strip();
        }
        if (token.isEmpty()) {
            throw new Refusal(
                    Reason.MISSING_TOKEN,
                    "This form needs a site token, in the X-Static-Site-Token header or as a Bearer token.");
        }
        if (!tokens.get().admits(call.name(), token)) {
            throw new Refusal(Reason.WRONG_TOKEN, "The site token is not valid for this form.");
        }
    }
}
