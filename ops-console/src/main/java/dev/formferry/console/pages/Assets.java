package dev.formferry.console.pages;

import dev.formferry.model.text.Resources;
import java.time.Duration;
import java.util.Map;
import org.springframework.http.CacheControl;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
public final class Assets {
    private static final Map<String, String> TYPES =
            Map.of("console.css", "text/css", "console.js", "text/javascript", "icon.svg", "image/svg+xml");

    @GetMapping("/assets/{name}")
    ResponseEntity<String> asset(@PathVariable String name) {
        String type = TYPES.get(name);
        return type == null
                ? ResponseEntity.notFound().build()
                : ResponseEntity.ok()
                        .header("Content-Type", type + "; charset=utf-8")
                        .cacheControl(CacheControl.maxAge(Duration.ofMinutes(5)))
                        .body(Resources.text("console/" + name));
    }
}
