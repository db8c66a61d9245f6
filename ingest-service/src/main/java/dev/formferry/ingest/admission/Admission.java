package dev.formferry.ingest.admission;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.FormSettings;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.tokens.Tokens;
import dev.formferry.web.Bearer;
import java.time.Clock;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Checks that the form exists and is open, and that the site and the token are the form's. */
@Component
public final class Admission {
    private final Supplier<Tokens> tokens;
    private final Forms forms;
    private final KafkaWatch kafka;
    private final ClientAddresses clients;
    private final RateLimits rateLimits;
    private final Clock clock;

    Admission(
            Supplier<Tokens> tokens,
            Forms forms,
            KafkaWatch kafka,
            ClientAddresses clients,
            RateLimits rateLimits,
            Clock clock) {
        this.tokens = tokens;
        this.forms = forms;
        this.kafka = kafka;
        this.clients = clients;
        this.rateLimits = rateLimits;
        this.clock = clock;
    }

    /**
     * Returns the context unchanged if its form is known, and otherwise a context with the newest configuration, since a
     * console may have created the form a moment ago.
     */
    public FormContext confirmed(FormContext context) {
        String name = context.formName();
        if (name == null || (context.form() != null && context.inForce().settled())) {
            return context;
        }
        // While Kafka is away, no form can be made.
        boolean current = forms.catchUp() || (!kafka.isUp() && forms.haveBeenRead());
        FormContext fresh = new FormContext(context.request(), forms.inForce(), name, context.audience());
        if (fresh.form() == null && (!current || forms.isStored(name))) {
            throw Refusal.unavailable();
        }
        return fresh;
    }

    public PendingSubmission admit(FormContext context, Post post) {
        checkCaller(context);
        return PendingSubmission.of(context, post, clients.of(context), clock.instant());
    }

    /**
     * Runs the checks that need no body, before a large body is read. A browser's page navigation to a form without a
     * token is not screened, since the error page needs the body to give the visitor's text back.
     */
    public void screen(FormContext context) {
        if (context.formName() != null && (context.settings().admission().needsToken() || !context.isNavigation())) {
            checkCaller(context);
            rateLimits.requireAllowance(context, clients.of(context));
        }
    }

    private void checkCaller(FormContext context) {
        if (!context.originIsAllowed()) {
            throw Refusal.saying(Reason.ORIGIN, "origin");
        }
        if (context.settings().admission().needsToken()) {
            checkToken(context);
        }
        requireOpen(context.settings());
    }

    public void requireOpen(FormSettings form) {
        if (!form.admission().isOpen(clock.instant())) {
            throw Refusal.closed(form);
        }
    }

    private void checkToken(FormContext context) {
        String token = context.header("x-static-site-token");
        if (token.isEmpty()) {
            token = Bearer.token(context.header("authorization")).orElse("");
        }
        if (token.isEmpty()) {
            throw new Refusal(
                    Reason.MISSING_TOKEN,
                    "This form needs a site token, in the X-Static-Site-Token header or as a Bearer token.");
        }
        InForce inForce = context.inForce();
        if (!inForce.valid(tokens.get()).admits(context.name(), token)
                && !inForce.valid(forms.tokens()).admits(context.name(), token)) {
            throw new Refusal(Reason.WRONG_TOKEN, "The site token is not valid for this form.");
        }
    }
}
