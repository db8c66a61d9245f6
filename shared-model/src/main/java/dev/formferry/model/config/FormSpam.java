package dev.formferry.model.config;

import jakarta.validation.Valid;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A form's defences against spam. */
public record FormSpam(
        List<String> honeypot,
        Blocked blocked,
        @Nullable Rate rateLimit,
        @Nullable @Valid CaptchaSettings captcha,
        @Default("true") boolean spamFilter,
        @Default("true") boolean spamLink,
        @Nullable AkismetSettings akismet) {

    /** @param senders addresses, or domains with their subdomains */
    public record Blocked(List<String> words, List<String> senders) {}
}
