package dev.formferry.ingest.web;

import static java.util.Objects.requireNonNull;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.watch.FormWatch;
import dev.formferry.storage.forms.Forms;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpMethod;
import org.springframework.http.ResponseEntity;
import org.springframework.web.HttpRequestMethodNotSupportedException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.NoHandlerFoundException;

/** Answers whatever is not taken: with a page for a person, and in the route's dialect for a script. */
@RestControllerAdvice
final class RefusalAdvice {
    private static final Logger log = LoggerFactory.getLogger(RefusalAdvice.class);

    private final Forms forms;
    private final MeterRegistry meters;
    private final FormspreeController usualDialect;
    private final FormWatch watch;

    RefusalAdvice(Forms forms, MeterRegistry meters, FormspreeController usualDialect, FormWatch watch) {
        this.forms = forms;
        this.meters = meters;
        this.usualDialect = usualDialect;
        this.watch = watch;
    }

    @ExceptionHandler({
        RuntimeException.class,
        NoHandlerFoundException.class,
        HttpRequestMethodNotSupportedException.class
    })
    ResponseEntity<byte[]> refuse(
            Exception failure,
            @Nullable HandlerMethod handler,
            HttpServletRequest request,
            HttpServletResponse response) {

        FormContext context = request.getAttribute(FormInterceptor.CONTEXT) instanceof FormContext known
                ? known
                : new FormContext(request, forms.inForce(), null);
        Refusal refusal = refusalFor(failure, response).in(context.language());
        Post post = (Post) request.getAttribute(FormInterceptor.POST);
        if (handler != null && handler.getBean() instanceof DialectController) {
            count(context, refusal, post);
        }
        DialectController dialect =
                handler != null && handler.getBean() instanceof DialectController own ? own : usualDialect;
        ResponseEntity<byte[]> answer = switch (context.audience()) {
            case PERSON -> Pages.refusal(context, refusal, post);
            case SCRIPT -> ScriptAnswers.refusal(dialect.refusal(refusal), context, post, refusal);
            case PLAIN_SCRIPT -> Responses.text(refusal.reason().status(), String.join(" ", refusal.sentences()));
            case HTMX -> Htmx.refusal(context, refusal);
        };
        response.setHeader("Content-Language", context.language().tag());
        refusal.retryAfter().ifPresent(wait -> response.setHeader("Retry-After", String.valueOf(wait.toSeconds())));
        if (answer.getStatusCode().value() == 401) {
            response.setHeader("WWW-Authenticate", "Bearer");
        }
        Cors.allow(context, response);
        return answer;
    }

    private void count(FormContext context, Refusal refusal, @Nullable Post post) {
        boolean posted = HttpMethod.POST.matches(context.request().getMethod());
        if (posted) {
            // Anyone can make up a name, and each would be a time series.
            String form = context.form() == null ? "unknown" : context.name();
            Tags tags = Tags.of("form", form, "reason", refusal.reason().label());
            meters.counter("formferry.submissions.refused", tags).increment();
        }
        // A form element without method="post" sends its fields in the query.
        if (posted || context.request().getQueryString() != null) {
            watch.refused(context, refusal, post);
        }
    }

    private static Refusal refusalFor(Exception failure, HttpServletResponse response) {
        if (failure instanceof Refusal refusal) {
            return refusal;
        }
        if (failure instanceof NoHandlerFoundException) {
            return new Refusal(
                    Reason.NOT_FOUND,
                    "There is nothing at this address. Forms are posted to /f/ followed by the form's name.");
        }
        if (failure instanceof HttpRequestMethodNotSupportedException wrong) {
            boolean takesPosts = requireNonNull(wrong.getSupportedHttpMethods()).contains(HttpMethod.POST);
            String allowed = takesPosts ? "POST" : "GET";
            response.setHeader("Allow", allowed);
            String hint = takesPosts ? " An HTML form needs method=\"post\"." : "";
            return new Refusal(Reason.WRONG_METHOD, "This address takes only " + allowed + " requests." + hint);
        }
        log.error("A request failed because of an unexpected error in Formferry.", failure);
        return Refusal.saying(Reason.FAULT, "fault");
    }
}
