package dev.formferry.ingest.form;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.Locale;

/** Who reads the answer to a request, and so what shape it has. */
public enum Audience {
    /** A browser that has left the site's page. */
    PERSON,
    /** A script that gets the JSON of the route's dialect. */
    SCRIPT,
    /** A script that shows the answer as it is, unless that is "OK". */
    PLAIN_SCRIPT,
    HTMX;

    /** Chooses the audience by the request's headers, for a route that does not fix the audience. */
    public static Audience of(HttpServletRequest request) {
        if (request.getMethod().equals("POST") && "true".equalsIgnoreCase(request.getHeader("HX-Request"))) {
            return HTMX;
        }
        return Collections.list(request.getHeaders("Accept")).stream()
                        .anyMatch(accept -> accept.toLowerCase(Locale.ROOT).contains("text/html"))
                ? PERSON
                : SCRIPT;
    }
}
