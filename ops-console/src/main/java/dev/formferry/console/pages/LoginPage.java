package dev.formferry.console.pages;

import dev.formferry.console.access.LoginLinks;
import dev.formferry.console.access.LoginMails;
import dev.formferry.model.text.View;
import dev.formferry.model.text.Views;
import dev.formferry.storage.forms.Forms;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.Objects;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
final class LoginPage {
    private static final Map<String, String> ERRORS = Map.ofEntries(
            Map.entry("throttled", "Too many wrong tokens. Try again in a minute."),
            Map.entry("wrong", "That is not the admin token."),
            Map.entry("often", "Too many links have been asked for. Try again in 15 minutes."),
            Map.entry("unfinished", "That login was cancelled or took too long. Try again."),
            Map.entry("provider", "The login through your organisation failed. The console's log says why."),
            Map.entry("unverified", "Your organisation's login has no verified e-mail address for you."),
            Map.entry("unknown", "Your e-mail address has no access here. Ask the administrator to add it."),
            Map.entry("spent", "That link has been used, or has expired."));

    private final LoginMails mails;
    private final Forms forms;

    LoginPage(LoginMails mails, Forms forms) {
        this.mails = mails;
        this.forms = forms;
    }

    @View("console/login.html")
    private record Prompt(
            String csrf, boolean byProvider, boolean byMail, boolean mailed, String error, String link, boolean now) {}

    @GetMapping("/login")
    ResponseEntity<String> show(@RequestParam Map<String, String> query, HttpServletRequest request) {
        String error = query.keySet().stream()
                .map(ERRORS::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
        return page(new Prompt(
                Layout.csrf(request),
                forms.get().console().oidc() != null,
                mails.areOffered(),
                query.containsKey("mailed"),
                error,
                "",
                false));
    }

    @PostMapping("/login/mail")
    ResponseEntity<String> mail(@RequestParam(defaultValue = "") String email, HttpServletRequest request) {
        return ResponseEntity.status(HttpStatus.SEE_OTHER)
                .header("Location", mails.request(email, request) ? "/login?mailed" : "/login?often")
                .build();
    }

    /** Only the page's button uses the link up, since mail scanners open every link. */
    @GetMapping(LoginLinks.PATH)
    ResponseEntity<String> link(@RequestParam(defaultValue = "none") String token, HttpServletRequest request) {
        return page(
                new Prompt(Layout.csrf(request), false, false, false, "", token, request.getParameter("now") != null));
    }

    private static ResponseEntity<String> page(Prompt prompt) {
        return ResponseEntity.ok().header("Content-Type", Layout.HTML).body(Views.html(prompt));
    }
}
