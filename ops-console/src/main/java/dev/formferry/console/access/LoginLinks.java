package dev.formferry.console.access;

import dev.formferry.storage.logins.Login;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.ott.DefaultOneTimeToken;
import org.springframework.security.authentication.ott.GenerateOneTimeTokenRequest;
import org.springframework.security.authentication.ott.OneTimeToken;
import org.springframework.security.authentication.ott.OneTimeTokenAuthenticationToken;
import org.springframework.security.authentication.ott.OneTimeTokenService;

/** Links that log in once. They are kept with the {@link Logins}, so they hold at every console and end when their person is removed. */
public final class LoginLinks implements OneTimeTokenService {
    public static final String PATH = "/login/link";

    private final Logins logins;
    private final Clock clock;

    LoginLinks(Logins logins, Clock clock) {
        this.logins = logins;
        this.clock = clock;
    }

    /** The path and query of the administrator's link. No mail scanner sees this link, so its page logs in without a click. */
    public String forAdmin() {
        return to(Login.ADMIN, Duration.ofHours(1)) + "&now";
    }

    String to(String name, Duration lifetime) {
        return PATH + "?token="
                + generate(new GenerateOneTimeTokenRequest(name, lifetime)).getTokenValue();
    }

    @Override
    public OneTimeToken generate(GenerateOneTimeTokenRequest request) {
        Instant until = clock.instant().plus(request.getExpiresIn());
        return new DefaultOneTimeToken(logins.promise(request.getUsername(), until), request.getUsername(), until);
    }

    @Override
    public @Nullable OneTimeToken consume(OneTimeTokenAuthenticationToken attempt) {
        String token = String.valueOf(attempt.getTokenValue());
        return logins.redeem(token)
                .map(login -> new DefaultOneTimeToken(token, login.name(), login.until()))
                .orElse(null);
    }
}
