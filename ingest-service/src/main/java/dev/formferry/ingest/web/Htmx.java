package dev.formferry.ingest.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.text.View;
import dev.formferry.model.text.Views;
import java.util.List;
import java.util.Optional;
import org.springframework.http.ResponseEntity;

/** Pieces of HTML for htmx to put into the site's page. */
final class Htmx {
    static final String HEADERS = "HX-Redirect, HX-Reswap, HX-Trigger, Formferry-Status, Retry-After";

    @View("pages/htmx.html")
    private record Piece(String kind, String role, String lang, String dir, List<String> sentences) {}

    private Htmx() {}

    static ResponseEntity<byte[]> success(FormContext context, Optional<String> elsewhere) {
        ResponseEntity.BodyBuilder answer = Responses.status(200).header("HX-Trigger", "formferry:success");
        elsewhere.ifPresent(address -> answer.header("HX-Redirect", address));
        return piece(
                answer, context, "success", "status", List.of(context.wording().successMessage()));
    }

    /**
     * Answers with a 200, since before version 4 htmx shows no other status. The message is added to the target and
     * does not replace it, since the target is often the form itself.
     */
    static ResponseEntity<byte[]> refusal(FormContext context, Refusal refusal) {
        ResponseEntity.BodyBuilder answer = Responses.status(200)
                .header("Formferry-Status", String.valueOf(refusal.reason().status()))
                .header("HX-Trigger", "formferry:error")
                .header("HX-Reswap", "afterbegin");
        return piece(answer, context, "error", "alert", refusal.sentences());
    }

    private static ResponseEntity<byte[]> piece(
            ResponseEntity.BodyBuilder answer, FormContext context, String kind, String role, List<String> sentences) {
        String html = Views.html(new Piece(
                kind, role, context.language().tag(), context.language().direction(), sentences));
        return answer.header("Content-Type", "text/html; charset=utf-8").body(html.getBytes(UTF_8));
    }
}
