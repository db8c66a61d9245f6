package dev.formferry.console.pages;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public final class LoginPage {
    @GetMapping("/login")
    ResponseEntity<String> show(@RequestParam Map<String, String> query, HttpServletRequest request) {
        String error = query.containsKey("throttled")
                ? "Too many wrong tokens. Try again in a minute."
                : query.containsKey("wrong") ? "That is not the admin token." : "";
        return Layout.html(
                200,
                Layout.part("login", Map.of("csrf", Layout.csrf(request), "error", error))
                        .html());
    }
}
