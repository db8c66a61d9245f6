package dev.formferry.ingest.web;

import dev.formferry.ingest.form.Audience;
import dev.formferry.ingest.form.FormContext;
import jakarta.servlet.http.HttpServletResponse;

/** Lets a page read our answers, refusals included, if its site may post. Spring's rules cannot: a body may name the form. */
final class Cors {
    private Cors() {}

    static void allow(FormContext context, HttpServletResponse response) {
        String origin = context.header("origin");
        if (!origin.isEmpty() && context.originIsAllowed()) {
            response.setHeader("Access-Control-Allow-Origin", origin);
            // Some scripts send credentials by habit. Allowing them is harmless, since this port has no cookies.
            response.setHeader("Access-Control-Allow-Credentials", "true");
            String exposed = context.audience() == Audience.HTMX ? Htmx.HEADERS : "Retry-After";
            response.setHeader("Access-Control-Expose-Headers", exposed);
            response.setHeader("Vary", "Origin");
        }
    }

    static void preflight(FormContext context, HttpServletResponse response) {
        response.setStatus(context.originIsAllowed() ? 204 : 403);
        response.setHeader("Allow", "POST");
        if (context.originIsAllowed()) {
            allow(context, response);
            response.setHeader("Access-Control-Allow-Methods", "POST");
            response.setHeader("Access-Control-Max-Age", "7200");
            // No header can do harm here, and each client library brings its own.
            response.setHeader("Access-Control-Allow-Headers", context.header("access-control-request-headers"));
        }
    }
}
