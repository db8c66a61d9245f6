package dev.formferry.ingest.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.form.Redirects;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.refusal.Violation;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.TemplateFile;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Resources;
import dev.formferry.model.text.Template;
import dev.formferry.web.markup.FilledForm;
import dev.formferry.web.markup.FormMarkup;
import dev.formferry.web.markup.HiddenInputs;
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
import org.springframework.http.ResponseEntity;

/** The pages of the public port. */
final class Pages {
    private static final Logger log = LoggerFactory.getLogger(Pages.class);
    private static final Template LAYOUT = Template.builtIn("pages/layout.html");
    private static final Template THANKS = Template.builtIn("pages/thanks.html");
    private static final Template ERROR = Template.builtIn("pages/error.html");
    private static final Template HOSTED = Template.builtIn("pages/hosted.html");
    private static final Template SPAM_LINK = Template.builtIn("pages/spam-link.html");

    private static final Template.Markup STYLE = new Template.Markup(Resources.text("pages/style.css"));
    private static final Set<Reason> WORTH_RESENDING = EnumSet.of(
            Reason.INVALID,
            Reason.RATE_LIMIT,
            Reason.UNAVAILABLE,
            Reason.DISK_FULL,
            Reason.FAULT,
            Reason.TOO_MANY_FILES,
            Reason.FILES_TOO_BIG);

    private Pages() {}

    static ResponseEntity<byte[]> hosted(FormContext context) {
        Map<String, Object> model = model(context, context.settings().mail().titleOr(context.name()));
        model.put(
                "form",
                new Template.Markup(new FormMarkup(context.name(), context.wording())
                        .hosted(context.linkBase(), context.chosen() != null)));
        return page(200, builtIn(HOSTED, model), ContentPolicy.withScripts(context.settings()));
    }

    static ResponseEntity<byte[]> thanks(FormContext context) {
        Map<String, Object> model = model(context, context.language().say("page.thanks"));
        model.put("message", context.wording().successMessage());
        Redirects.wayBack(context).ifPresent(home -> model.put("back", home.toString()));
        return page(
                200,
                render(context.settings().mail().templates().thanks(), THANKS, model),
                ContentPolicy.withoutScripts(context.form()));
    }

    /** This page is for a form's owner, and is in English like the owner's mail. */
    static ResponseEntity<byte[]> spamLink(int status, Map<String, Object> given) {
        Map<String, Object> model = new HashMap<>(given);
        model.put("lang", Language.ENGLISH.tag());
        model.put("dir", Language.ENGLISH.direction());
        return page(status, builtIn(SPAM_LINK, model), ContentPolicy.withoutScripts(null));
    }

    static ResponseEntity<byte[]> refusal(FormContext context, Refusal refusal, @Nullable Post post) {
        boolean posted = context.request().getMethod().equals("POST");
        boolean invalid = refusal.reason() == Reason.INVALID;
        boolean closed = refusal.reason() == Reason.CLOSED;
        String heading = invalid ? "page.check" : posted ? "page.notSent" : "page.nothing";
        Map<String, Object> model = model(
                context,
                closed && !posted
                        ? context.settings().mail().titleOr(context.name())
                        : context.language().say(heading));
        model.put("message", invalid ? context.language().say("page.notYet") : refusal.message());
        model.put("status", refusal.reason().status());
        model.put("goBack", posted && !closed);
        if (closed) {
            Redirects.wayBack(context).ifPresent(site -> model.put("back", site.toString()));
        }
        if (post != null) {
            model.putAll(whatWasTyped(context, refusal, post));
        }
        FormSettings form = context.form();
        return page(
                refusal.reason().status(),
                render(form == null ? null : form.mail().templates().error(), ERROR, model),
                ContentPolicy.withoutScripts(form));
    }

    private static Map<String, Object> whatWasTyped(FormContext context, Refusal refusal, Post post) {
        FormSettings form = context.wording();
        FormMarkup markup = new FormMarkup(context.name(), form);
        Map<String, Object> model = new HashMap<>();
        model.put(
                "errors",
                refusal.violations().stream()
                        .map(one ->
                                Map.of("field", one.field(), "message", one.message(), "id", markup.idOf(one.input())))
                        .toList());
        model.put(
                "fields",
                post.typed().stream()
                        .filter(field -> !Passwords.isNamed(field.name())
                                && !HiddenInputs.surelyInclude(field, form)
                                && !ScriptSlips.isFileAsText(field.text())
                                && !field.text().isEmpty())
                        .map(field -> Map.of(
                                "name",
                                field.name(),
                                "label",
                                form.heading(field.name()),
                                "value",
                                field.values().stream()
                                        .map(value -> form.content().choice(field.name(), value))
                                        .collect(joining(", "))))
                        .toList());
        Optional<WebAddress> page = Redirects.postingPage(context, post).filter(address -> context.originIsAllowed());
        page.ifPresent(address -> model.put("back", address.toString()));
        // A captcha's answer is good for one post, and its widget works only on the site's own page.

        if (form.spam().captcha() == null
                && context.originIsAllowed()
                && post.fitsPlainInputs()
                && !form.admission().needsToken()
                && WORTH_RESENDING.contains(refusal.reason())) {
            Map<String, String> hidden = new LinkedHashMap<>(post.hidden());
            page.ifPresent(address -> hidden.put(Post.PAGE, address.toString()));
            Map<String, List<String>> errors = refusal.messagesBy(Violation::input);
            Set<String> fileInputs = post.uploads().stream().map(Upload::field).collect(toSet());
            new FilledForm(markup)
                    .html(post.typed(), form.content().takesFiles() ? fileInputs : Set.of(), hidden, errors)
                    .ifPresent(filled -> {
                        model.put("form", new Template.Markup(filled));
                        model.put("hadFiles", form.content().takesFiles() && !fileInputs.isEmpty());
                    });
        }
        return model;
    }

    private static Map<String, Object> model(FormContext context, String heading) {
        FormSettings form = context.form();
        return new HashMap<>(Map.of(
                "lang",
                context.language().tag(),
                "dir",
                context.language().direction(),
                "say",
                context.language().group("page"),
                "heading",
                heading,
                "title",
                form == null ? "" : form.mail().titleOr(context.name())));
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

    private static ResponseEntity<byte[]> page(int status, String html, ContentPolicy policy) {
        // "same-origin" and not "no-referrer", under which a post from this page would have no Origin.
        return Responses.status(status)
                .header("Content-Type", "text/html; charset=utf-8")
                .header("Content-Security-Policy", policy.of(html))
                .header("Referrer-Policy", "same-origin")
                .body(html.getBytes(UTF_8));
    }
}
