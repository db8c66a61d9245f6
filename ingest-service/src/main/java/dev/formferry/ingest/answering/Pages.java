package dev.formferry.ingest.answering;

import static java.util.stream.Collectors.toSet;

import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.http.Answer;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.TemplateFile;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.markup.FormMarkup;
import dev.formferry.model.markup.Input;
import dev.formferry.model.text.Resources;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The pages that visitors see. */
public final class Pages {
    private static final Logger log = LoggerFactory.getLogger(Pages.class);
    private static final Template LAYOUT = Template.builtIn("pages/layout.html");
    private static final Template THANKS = Template.builtIn("pages/thanks.html");
    private static final Template ERROR = Template.builtIn("pages/error.html");
    private static final Template HOSTED = Template.builtIn("pages/hosted.html");
    private static final Template.Markup STYLE = new Template.Markup(Resources.text("pages/style.css"));
    private static final Set<Reason> WORTH_RESENDING = EnumSet.of(
            Reason.INVALID,
            Reason.RATE_LIMIT,
            Reason.UNAVAILABLE,
            Reason.FAULT,
            Reason.TOO_MANY_FILES,
            Reason.FILES_TOO_BIG);

    private Pages() {}

    public static Answer hosted(Call call) {
        Map<String, Object> model = model(call, call.settings().titleOr(call.name()));
        model.put("form", new Template.Markup(new FormMarkup(call.name(), call.settings()).blank(call.linkBase())));
        return page(200, builtIn(HOSTED, model), ContentPolicy.withScripts(call.settings()));
    }

    public static Answer thanks(Call call) {
        Map<String, Object> model = model(call, "Thank you");
        model.put("message", call.settings().successMessage());
        Redirects.homeOf(call.settings()).ifPresent(home -> model.put("back", home.toString()));
        return page(
                200,
                render(call.settings().templates().thanks(), THANKS, model),
                ContentPolicy.withoutScripts(call.form()));
    }

    static Answer refusal(Call call, Refusal refusal, @Nullable Post post) {
        boolean posted = call.request().method().equals("POST");
        Map<String, Object> model = model(
                call,
                refusal.reason() == Reason.INVALID
                        ? "Please check your answers"
                        : posted ? "Your message was not sent" : "Nothing to see here");
        model.put(
                "message",
                refusal.reason() == Reason.INVALID ? "Your message has not been sent yet." : refusal.message());
        model.put("status", refusal.reason().status());
        model.put("goBack", posted);
        if (post != null) {
            model.putAll(whatWasTyped(call, refusal, post));
        }
        FormSettings form = call.form();
        return page(
                refusal.reason().status(),
                render(form == null ? null : form.templates().error(), ERROR, model),
                ContentPolicy.withoutScripts(form));
    }

    private static Map<String, Object> whatWasTyped(Call call, Refusal refusal, Post post) {
        FormSettings form = call.settings();
        FormMarkup markup = new FormMarkup(call.name(), form);
        Map<String, Object> model = new HashMap<>();
        model.put(
                "errors",
                refusal.violations().stream()
                        .map(violation -> Map.of(
                                "field",
                                violation.field(),
                                "message",
                                violation.message(),
                                "id",
                                markup.idOf(violation.input())))
                        .toList());
        model.put(
                "fields",
                post.typed().stream()
                        .filter(field ->
                                !Input.isPassword(field.name()) && !field.text().isEmpty())
                        .map(field -> Map.of(
                                "name",
                                field.name(),
                                "label",
                                Text.capitalize(form.label(field.name())),
                                "value",
                                field.text()))
                        .toList());
        Optional<WebAddress> page = Redirects.postingPage(call, post).filter(address -> call.originIsAllowed());
        page.ifPresent(address -> model.put("back", address.toString()));
        // A captcha's answer is good for one post, and its widget works only on the site's own page.
        if (form.captcha() == null
                && form.auth() == FormSettings.Auth.NONE
                && WORTH_RESENDING.contains(refusal.reason())) {
            Map<String, String> hidden = new LinkedHashMap<>(post.hidden());
            page.ifPresent(address -> hidden.put(Post.PAGE, address.toString()));
            Map<String, List<String>> errors = new LinkedHashMap<>();
            refusal.violations()
                    .forEach(violation -> errors.computeIfAbsent(violation.input(), input -> new ArrayList<>())
                            .add(violation.message()));
            Set<String> fileInputs = post.uploads().stream().map(Upload::field).collect(toSet());
            model.put(
                    "form",
                    new Template.Markup(
                            markup.filled(post.typed(), form.takesFiles() ? fileInputs : Set.of(), hidden, errors)));
            model.put("hadFiles", form.takesFiles() && !fileInputs.isEmpty());
        }
        return model;
    }

    private static Map<String, Object> model(Call call, String heading) {
        FormSettings form = call.form();
        return new HashMap<>(Map.of("heading", heading, "title", form == null ? "" : form.titleOr(call.name())));
    }

    private static String render(@Nullable TemplateFile own, Template builtIn, Map<String, Object> model) {
        try {
            return own == null ? builtIn(builtIn, model) : own.template().html(model);
        } catch (RuntimeException broken) {
            log.warn("A page template failed, so the built-in page is shown: {}", Problem.reason(broken));
            return builtIn(builtIn, model);
        }
    }

    private static String builtIn(Template content, Map<String, Object> model) {
        Map<String, Object> frame = new HashMap<>(model);
        frame.put("style", STYLE);
        frame.put("content", new Template.Markup(content.html(model)));
        return LAYOUT.html(frame);
    }

    private static Answer page(int status, String html, ContentPolicy policy) {
        // "same-origin" and not "no-referrer", under which a post from this page would have no Origin.
        return Answer.of(status, "text/html; charset=utf-8", html)
                .with("Content-Security-Policy", policy.of(html))
                .with("Referrer-Policy", "same-origin");
    }
}
