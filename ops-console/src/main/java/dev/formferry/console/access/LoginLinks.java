package dev.formferry.console.access;

import java.time.Duration;
import org.springframework.security.authentication.ott.GenerateOneTimeTokenRequest;
import org.springframework.security.authentication.ott.InMemoryOneTimeTokenService;
import org.springframework.security.authentication.ott.OneTimeTokenService;

/** Links that log in once. They live in this process, so a restart ends them. */
public final class LoginLinks {
    public static final String PATH = "/login/link";

    final OneTimeTokenService tokens = new InMemoryOneTimeTokenService();

    /**
     * The path and query of the administrator's link. No mail scanner sees this link, so its page logs in without a
     * click.
     */
    public String forAdmin() {
        return to(Login.ADMIN, Duration.ofHours(1)) + "&now";
    }

    String to(String name, Duration lifetime) {
        return PATH + "?token="
                + tokens.generate(new GenerateOneTimeTokenRequest(name, lifetime))
                        .getTokenValue();
    }
}
