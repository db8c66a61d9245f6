package dev.formferry.ingest;

import dev.formferry.ingest.answering.Answers;
import dev.formferry.ingest.answering.Cors;
import dev.formferry.ingest.answering.FormspreeDialect;
import dev.formferry.ingest.answering.LaravelDialect;
import dev.formferry.ingest.answering.Pages;
import dev.formferry.ingest.answering.Web3FormsDialect;
import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Dialect;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.http.Answer;
import dev.formferry.ingest.http.PublicServer;
import dev.formferry.ingest.http.Request;
import dev.formferry.ingest.spam.AltchaCaptcha;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.text.Resources;
import java.time.Clock;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Every address of the public port. */
final class Routes implements PublicServer.Router {
    private static final Pattern FORM = Pattern.compile("(?:/p/[^/]+)?/f/([^/]+)(/thanks|/altcha)?/?");
    private static final Pattern STATIC = Pattern.compile("/api/static/([^/]+)/?");
    private static final Dialect FORMSPREE = new FormspreeDialect();
    private static final Dialect LARAVEL = new LaravelDialect();
    private static final Dialect WEB3FORMS = new Web3FormsDialect();
    private static final Answer SCRIPT = Answer.of(
                    200, "text/javascript; charset=utf-8", Resources.text("pages/formferry.js"))
            .with("Cache-Control", "public, max-age=3600")
            .with("Access-Control-Allow-Origin", "*");

    private final Supplier<Config> config;
    private final PostHandler posts;
    private final Clock clock;

    Routes(Supplier<Config> config, PostHandler posts, Clock clock) {
        this.config = config;
        this.posts = posts;
        this.clock = clock;
    }

    @Override
    public PublicServer.Handling route(Request request) {
        Config now = config.get();
        Matcher form = FORM.matcher(request.path());
        if (form.matches()) {
            Call call = new Call(request, now, FORMSPREE, form.group(1));
            return form.group(2) == null
                    ? formAddress(call)
                    : new PublicServer.Now(request.isGet() ? page(call, form.group(2)) : wrongMethod(call, "GET"));
        }
        Matcher api = STATIC.matcher(request.path());
        if (api.matches()) {
            return formAddress(new Call(request, now, LARAVEL, api.group(1)));
        }
        return switch (request.path()) {
            case "/submit", "/submit/" -> formAddress(new Call(request, now, WEB3FORMS, null));
            case "/formferry.js" -> new PublicServer.Now(SCRIPT);
            default ->
                new PublicServer.Now(Answers.refusal(
                        new Call(request, now, FORMSPREE, null),
                        new Refusal(
                                Reason.NOT_FOUND,
                                "There is nothing at this address. Forms are posted to /f/ followed by the form's name."),
                        null));
        };
    }

    private PublicServer.Handling formAddress(Call call) {
        if (call.request().method().equals("POST")) {
            return posts.handling(call);
        }
        if (call.request().method().equals("OPTIONS")) {
            return new PublicServer.Now(Cors.preflight(call));
        }
        FormSettings form = call.form();
        if (form == null && call.formName() != null) {
            return new PublicServer.Now(Answers.refusal(call, Refusal.unknownForm(), null));
        }
        if (form == null || !form.hosted() || !call.request().isGet()) {
            return new PublicServer.Now(wrongMethod(call, "POST"));
        }
        return new PublicServer.Now(
                form.isOpen(clock.instant()) ? Pages.hosted(call) : Answers.refusal(call, Refusal.closed(), null));
    }

    private Answer page(Call call, String which) {
        FormSettings form = call.form();
        if (form != null && which.equals("/thanks")) {
            return Pages.thanks(call);
        }
        CaptchaSettings captcha = form == null ? null : form.captcha();
        return captcha != null && captcha.provider() == CaptchaSettings.Provider.ALTCHA
                ? Cors.allow(call, Answer.json(200, AltchaCaptcha.challenge(captcha)))
                : Answers.refusal(
                        call,
                        form == null
                                ? Refusal.unknownForm()
                                : new Refusal(Reason.NOT_FOUND, "This form does not use ALTCHA."),
                        null);
    }

    private static Answer wrongMethod(Call call, String method) {
        String hint = method.equals("POST") ? " An HTML form needs method=\"post\"." : "";
        return Answers.refusal(
                        call,
                        new Refusal(Reason.WRONG_METHOD, "This address takes only " + method + " requests." + hint),
                        null)
                .with("Allow", method);
    }
}
