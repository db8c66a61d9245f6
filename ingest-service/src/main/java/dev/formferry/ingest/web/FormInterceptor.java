package dev.formferry.ingest.web;

import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.admission.BodyBudget;
import dev.formferry.ingest.admission.ClientAddresses;
import dev.formferry.ingest.admission.ThreadBudget;
import dev.formferry.ingest.form.Audience;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.watch.FormWatch;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpMethod;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.HandlerMapping;

/** Runs before each controller: finds the form, answers a preflight, and has a post's whole body taken in and its turn awaited. */
@Component
final class FormInterceptor implements HandlerInterceptor {
    /** The request attributes that controllers and the advice ask for. */
    static final String CONTEXT = "context";

    static final String BODY = "body";
    static final String POST = "post";

    private static final String TURN = "turn";

    private static final Map<String, Audience> SUFFIXES = Map.of("json", Audience.SCRIPT, "txt", Audience.PLAIN_SCRIPT);

    private final Forms forms;
    private final Admission admission;
    private final ClientAddresses clients;
    private final BodyBudget budget;
    private final ThreadBudget threads;
    private final FormWatch watch;
    private final TimeSource time;
    private final ObjectProvider<HandlerExceptionResolver> advice;

    FormInterceptor(
            Forms forms,
            Admission admission,
            ClientAddresses clients,
            BodyBudget budget,
            ThreadBudget threads,
            FormWatch watch,
            TimeSource time,
            ObjectProvider<HandlerExceptionResolver> advice) {
        this.forms = forms;
        this.admission = admission;
        this.clients = clients;
        this.budget = budget;
        this.threads = threads;
        this.watch = watch;
        this.time = time;
        this.advice = advice;
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws IOException {
        if (request.getDispatcherType() == DispatcherType.ASYNC) {
            return true;
        }
        FormContext context = addressed(request, forms.inForce());
        request.setAttribute(CONTEXT, context);
        if (HttpMethod.OPTIONS.matches(request.getMethod())) {
            Cors.preflight(context, response);
            if (!context.originIsAllowed()) {
                // After a refused preflight the browser never sends the post, so the refusal has to be noted here.
                watch.refused(context, Refusal.saying(Reason.ORIGIN, "origin"), null);
            }
            return false;
        }
        return read(admission.confirmed(context), response, handler);
    }

    private boolean read(FormContext context, HttpServletResponse response, Object handler) throws IOException {
        HttpServletRequest request = context.request();
        request.setAttribute(CONTEXT, context);
        if (!HttpMethod.POST.matches(request.getMethod())) {
            return true;
        }
        Body body = new Body();
        request.setAttribute(BODY, body);
        boolean whole = BodyReceiver.takeWhatIsThere(request, body);
        if (whole && waitsForKafkaAlone(context.form())) {
            return true;
        }
        ThreadBudget.Turn turn = threads.turnFor(accountOf(context));
        request.setAttribute(TURN, turn);
        if (whole && turn.tryBegin()) {
            return true;
        }
        BodyReceiver.Terms terms = new BodyReceiver.Terms(
                time.stopwatch(),
                context.isNavigation()
                        && handler instanceof HandlerMethod method
                        && method.getBean() instanceof DialectController,
                limitFor(context),
                budget.open(accountOf(context), clients.of(context)),
                turn,
                () -> admission.screen(context),
                (refusal, answer) -> advice.getObject().resolveException(request, answer, handler, refusal));
        BodyReceiver.awaitTheRest(request.startAsync(request, response), body, terms);
        return false;
    }

    @Override
    public void afterCompletion(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception failure) {
        if (request.getAttribute(TURN) instanceof ThreadBudget.Turn turn) {
            turn.close();
        }
    }

    private static boolean waitsForKafkaAlone(@Nullable FormSettings form) {
        return form != null
                && form.spam().captcha() == null
                && form.spam().akismet() == null
                && !form.content().takesFiles();
    }

    /** Whose share of the budgets a post takes. Posts whose path names no known form have one for their route. */
    static String accountOf(FormContext context) {
        return context.form() == null ? routeOf(context.request()) : context.name();
    }

    private static FormContext addressed(HttpServletRequest request, InForce inForce) {
        String name = request.getAttribute(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE) instanceof Map<?, ?> path
                ? (String) path.get("form")
                : null;
        String route = routeOf(request);
        if (route.equals(FormspreeController.AJAX)) {
            return new FormContext(request, inForce, name, Audience.SCRIPT);
        }
        // A suffix such as .json chooses the audience, unless a form's own name ends in that suffix.
        if (name != null
                && route.endsWith(FormspreeController.FORM)
                && inForce.config().form(name).isEmpty()) {
            Audience asked = SUFFIXES.get(String.valueOf(StringUtils.getFilenameExtension(name)));
            if (asked != null) {
                return new FormContext(request, inForce, StringUtils.stripFilenameExtension(name), asked);
            }
        }
        return new FormContext(request, inForce, name);
    }

    private static String routeOf(HttpServletRequest request) {
        return String.valueOf(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE));
    }

    private static Limits.BodyLimit limitFor(FormContext context) {
        if (routeOf(context.request()).equals(EventsController.PATH)) {
            return EventsController.limitFor(context.config());
        }
        String type = context.header("content-type");
        if (context.formName() == null) {
            return Limits.forBody(type, context.config().forms().values());
        }
        return context.form() == null ? Limits.FOR_NO_FORM : Limits.forBody(type, List.of(context.settings()));
    }
}
