package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.NotFound;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.Problem;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.servlet.resource.NoResourceFoundException;

/** Says what went wrong: as JSON under /api, else as a page. */
@ControllerAdvice
final class Failures {
    private final Forms forms;

    Failures(Forms forms) {
        this.forms = forms;
    }

    @View(value = "console/failure.html", frame = Layout.Frame.class)
    private record Failure(String message) {}

    @ExceptionHandler({
        Problem.class,
        Filter.BadRequest.class,
        NotFound.class,
        Refused.class,
        Stale.class,
        NoResourceFoundException.class
    })
    Object explain(Exception failure, HttpServletRequest request, HttpServletResponse response) throws Exception {
        // A download that has begun must break off, or half of it would pass for the whole.
        if (response.isCommitted()) {
            throw failure;
        }
        response.reset();
        int status = statusOf(failure);
        String message = failure instanceof NoResourceFoundException
                ? "There is nothing at this address."
                : String.valueOf(failure.getMessage());
        if (request.getRequestURI().startsWith("/api/") || request.getUserPrincipal() == null) {
            Map<String, Object> body = failure instanceof Refused refused && status == 422
                    ? Map.of("error", message, "mistakes", refused.mistakes())
                    : Map.of("error", message);
            return ResponseEntity.status(status)
                    .contentType(MediaType.APPLICATION_JSON)
                    .body(body);
        }
        if (failure instanceof Problem && !Account.of(request, forms.inForce()).isAdmin()) {
            // A Problem's message is meant for the operator, and may name a server or a folder.
            message = "That is not possible just now. Your submissions are safe. Try again in a moment.";
        }
        String title = status == 503 ? "Not right now" : status == 404 ? "Not found" : "That does not work";
        return new Answer.Screen(status, Section.NONE, title, new Failure(message));
    }

    private static int statusOf(Exception failure) {
        if (failure instanceof Stale) {
            return 412;
        }
        if (failure instanceof Refused refused) {
            return refused.mistakes().isEmpty() ? 409 : 422;
        }
        return failure instanceof Problem ? 503 : failure instanceof Filter.BadRequest ? 400 : 404;
    }
}
