package dev.formferry.ingest.http;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * The head of a request.
 *
 * @param headers by lower-case name; repeated ones are joined with commas
 */
public record Request(String method, String path, Map<String, String> headers, String peer) {
    static Request of(HttpServletRequest request) {
        Map<String, String> headers = new HashMap<>();
        for (String name : Collections.list(request.getHeaderNames())) {
            headers.computeIfAbsent(
                    name.toLowerCase(Locale.ROOT),
                    key -> String.join(", ", Collections.list(request.getHeaders(name))));
        }
        return new Request(
                request.getMethod(), requireNonNullElse(request.getPathInfo(), "/"), headers, request.getRemoteAddr());
    }

    /** Empty if it was not sent. */
    public String header(String lowerCaseName) {
        return headers.getOrDefault(lowerCaseName, "").strip();
    }

    public boolean isGet() {
        return method.equals("GET") || method.equals("HEAD");
    }

    /** Whether a person will see the answer, not a script. */
    public boolean isNavigation() {
        return header("accept").toLowerCase(Locale.ROOT).contains("text/html");
    }
}
