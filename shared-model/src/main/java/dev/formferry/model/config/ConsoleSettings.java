package dev.formferry.model.config;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** @param url at which people reach the console, for the links in mails */
public record ConsoleSettings(
        @Nullable WebAddress url, @Nullable Oidc oidc) {
    /**
     * An OpenID Connect provider through which people log in.
     *
     * @param issuer a text, since it must equal the provider's own spelling to the last slash
     */
    public record Oidc(
            String issuer, String clientId, @Nullable Secret clientSecret) {}

    /** Returns empty if the console's address is not configured. */
    public Optional<String> link(String path) {
        return Optional.ofNullable(url).map(known -> known.plus(path));
    }
}
