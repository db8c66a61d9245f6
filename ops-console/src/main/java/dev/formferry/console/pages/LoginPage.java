package dev.formferry.console.pages;

import dev.formferry.console.access.LoginLinks;
import dev.formferry.console.access.LoginMails;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.Objects;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public record LoginPage(LoginMails mails) {
    private static final Map<String, String> ERRORS = Map.of(
            "throttled",
            "Too many wrong tokens. Try again in a minute.",
            "wrong",
            "That is not the admin token.",
            "often",
            "Too many links have been asked for. Try again in 15 minutes.",
            "spent",
            "That link has been used, or has expired.");

    @GetMapping("/login")
    ResponseEntity<String> show(@RequestParam Map<String, String> query, HttpServletRequest request) {
        return page(
                request,
                Map.of(
                        "byMail",
                        mails.areOffered(),
                        "mailed",
                        query.containsKey("mailed"),
                        "error",
                        query.keySet().stream()
                                .map(ERRORS::get)
                                .filter(Objects::nonNull)
                                .findFirst()
                                .orElse("")));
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
        return page(request, Map.of("link", token, "now", request.getParameter("now") != null));
    }

    private static ResponseEntity<String> page(HttpServletRequest request, Map<String, ?> content) {
        return Layout.html(
                200,
                Layout.part(
                                "login",
                                new ModelMap().addAllAttributes(content).addAttribute("csrf", Layout.csrf(request)))
                        .html());
    }
}
