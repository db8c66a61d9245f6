package dev.formferry.console.access;

import java.time.Duration;
import org.springframework.security.authentication.ott.GenerateOneTimeTokenRequest;
import org.springframework.security.authentication.ott.InMemoryOneTimeTokenService;
import org.springframework.security.authentication.ott.OneTimeTokenService;

/** Links that log in once. They live in this process, so a restart ends them. */
public final class LoginLinks {
    public static final String PATH = "/login/link";

    final OneTimeTokenService tokens = new InMemoryOneTimeTokenService();

    /** The part after the console's address. No mail scanner sees it, so its page goes on by itself. */
    public String forAdmin() {
        return to(Account.ADMIN, Duration.ofHours(1)) + "&now";
    }

    String to(String name, Duration lifetime) {
        return PATH + "?token="
                + tokens.generate(new GenerateOneTimeTokenRequest(name, lifetime))
                        .getTokenValue();
    }
}
