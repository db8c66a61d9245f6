package dev.formferry.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.console.access.Account;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Template;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaWatch;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.stereotype.Component;

/** The frame around every page, and the message that one page leaves for the next. */
@Component
public record Layout(Forms forms, KafkaWatch kafka, DeadLetters deadLetters) {
    private static final Map<String, Template> TEMPLATES = new ConcurrentHashMap<>();
    private static final String NOTICE = "notice";

    /** @param section the entry of the navigation that it belongs to */
    ResponseEntity<String> page(
            HttpServletRequest request, String template, String section, String title, Map<String, ?> content) {
        return html(200, render(request, template, section, title, content));
    }

    String render(HttpServletRequest request, String template, String section, String title, Map<String, ?> content) {
        Map<String, Object> model = new HashMap<>(content);
        boolean admin = account(request).isAdmin();
        model.putAll(Map.of(
                "title",
                title,
                "csrf",
                csrf(request),
                "at",
                Map.of(section, true),
                "admin",
                admin,
                "deadCount",
                admin ? deadCount() : ""));
        ZoneId zone = forms.get().timeZone();
        model.put("timeZone", zone.getId().contains("/") ? zone.getId() : "");
        // The page that is being left may update itself just now, and must not take the next page's notice.
        if (request.getHeader("Live-Update") == null) {
            HttpSession session = request.getSession();
            Optional.ofNullable(session.getAttribute(NOTICE)).ifPresent(notice -> model.put(NOTICE, notice));
            session.removeAttribute(NOTICE);
        }
        model.put("content", part(template, model));
        return part("layout", model).html();
    }

    Account account(HttpServletRequest request) {
        return Account.of(request, forms.inForce());
    }

    static Template.Markup part(String template, Map<String, ?> model) {
        return new Template.Markup(TEMPLATES
                .computeIfAbsent(template, name -> Template.builtIn("console/" + name + ".html"))
                .html(model));
    }

    static ResponseEntity<String> redirect(HttpServletRequest request, String path, String notice) {
        request.getSession().setAttribute(NOTICE, notice);
        return ResponseEntity.status(HttpStatus.SEE_OTHER)
                .header("Location", path)
                .build();
    }

    static ResponseEntity<String> html(int status, String html) {
        return ResponseEntity.status(status)
                .contentType(new MediaType(MediaType.TEXT_HTML, UTF_8))
                .body(html);
    }

    static String csrf(HttpServletRequest request) {
        return request.getAttribute(CsrfToken.class.getName()) instanceof CsrfToken token ? token.getToken() : "";
    }

    /** The forms to choose from, with one of them chosen. */
    List<Map<String, Object>> formChoices(HttpServletRequest request, @Nullable String chosen) {
        return Stream.concat(forms.get().forms().keySet().stream(), Stream.ofNullable(chosen))
                .distinct()
                .filter(name -> account(request).maySee(forms.inForce().keyOf(name)))
                .map(name -> Map.<String, Object>of("name", name, "chosen", name.equals(chosen)))
                .toList();
    }

    private String deadCount() {
        try {
            int count = kafka.isUp() ? deadLetters.count() : 0;
            return count == 0 ? "" : Formats.number(count);
        } catch (Problem kafkaIsAway) {
            return "";
        }
    }
}
