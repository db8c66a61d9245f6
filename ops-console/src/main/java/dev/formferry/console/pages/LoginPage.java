package dev.formferry.console.pages;

import dev.formferry.console.access.LoginLinks;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.Objects;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public final class LoginPage {
    private static final Map<String, String> ERRORS = Map.of(
            "throttled",
            "Too many wrong tokens. Try again in a minute.",
            "wrong",
            "That is not the admin token.",
            "spent",
            "That link has been used, or has expired.");

    @GetMapping("/login")
    ResponseEntity<String> show(@RequestParam Map<String, String> query, HttpServletRequest request) {
        return page(
                request,
                Map.of(
                        "error",
                        query.keySet().stream()
                                .map(ERRORS::get)
                                .filter(Objects::nonNull)
                                .findFirst()
                                .orElse("")));
    }

    /** Only its button spends the link, since mail scanners open every one. */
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
