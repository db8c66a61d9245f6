package dev.formferry.console.pages;

import dev.formferry.model.config.FormSettings;
import java.util.Optional;
import org.springframework.http.ResponseEntity;

/** A mail's HTML as the answer for a page's frame. */
final class MailFrame {
    private MailFrame() {}

    /** The mail needs its inline styles, its logo and nothing else. The sandbox holds even when it is opened by itself. */
    static ResponseEntity<String> of(String html, Optional<FormSettings> form) {
        String logo = form.map(known -> known.display().logo())
                .map(address -> " " + address.origin())
                .orElse("");
        return ResponseEntity.ok()
                .header("Content-Type", Layout.HTML)
                .header(
                        "Content-Security-Policy",
                        "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:" + logo
                                + "; frame-ancestors 'self'")
                .body(html);
    }
}
