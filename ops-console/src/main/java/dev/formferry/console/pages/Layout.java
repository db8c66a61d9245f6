package dev.formferry.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.NoticeCookie;
import dev.formferry.model.Problem;
import dev.formferry.model.text.View;
import dev.formferry.model.text.Views;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaWatch;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.stereotype.Component;

/** The frame around every page, and the message that one page leaves for the next. */
@Component
public final class Layout {

    private final Forms forms;
    private final KafkaWatch kafka;
    private final DeadLetters deadLetters;

    Layout(Forms forms, KafkaWatch kafka, DeadLetters deadLetters) {
        this.forms = forms;
        this.kafka = kafka;
        this.deadLetters = deadLetters;
    }

    /** The entry of the navigation that a page belongs to. */
    enum Section {
        OVERVIEW,
        INBOX,
        DEAD,
        SPAM,
        FORMS,
        ERASE,
        NONE
    }

    record Frame(String title, String csrf, Section at, boolean admin) {}

    @View(value = "console/layout.html", frame = Frame.class)
    private record Whole(String deadCount, String timeZone, String notice, Record content) {}

    record Choice(String name, boolean chosen) {}

    ResponseEntity<String> page(HttpServletRequest request, Section section, String title, Record view) {
        return page(200, request, section, title, view);
    }

    ResponseEntity<String> page(int status, HttpServletRequest request, Section section, String title, Record view) {
        boolean admin = account(request).isAdmin();
        String zone = forms.get().timeZone().getId();
        // The page that is being left may update itself just now, and must not take the next page's notice.
        Optional<String> notice =
                request.getHeader("Live-Update") == null ? NoticeCookie.read(request) : Optional.empty();
        Whole whole = new Whole(admin ? deadCount() : "", zone.contains("/") ? zone : "", notice.orElse(""), view);
        ResponseEntity.BodyBuilder answer = html(status);
        notice.ifPresent(shown -> answer.header("Set-Cookie", NoticeCookie.remove(request)));
        return answer.body(Views.html(whole, new Frame(title, csrf(request), section, admin)));
    }

    Account account(HttpServletRequest request) {
        return Account.of(request, forms.inForce());
    }

    static ResponseEntity<String> redirect(HttpServletRequest request, String path, String notice) {

        return ResponseEntity.status(HttpStatus.SEE_OTHER)
                .header("Location", path)
                .header("Set-Cookie", NoticeCookie.leave(request, notice))
                .build();
    }

    static ResponseEntity.BodyBuilder html(int status) {
        return ResponseEntity.status(status).contentType(new MediaType(MediaType.TEXT_HTML, UTF_8));
    }

    static String csrf(HttpServletRequest request) {
        return request.getAttribute(CsrfToken.class.getName()) instanceof CsrfToken token ? token.getToken() : "";
    }

    /** The forms to choose from, with one of them chosen. */
    List<Choice> formChoices(HttpServletRequest request, @Nullable String chosen) {
        return Stream.concat(forms.get().forms().keySet().stream(), Stream.ofNullable(chosen))
                .distinct()
                .filter(name -> account(request).maySee(forms.inForce().keyOf(name)))
                .map(name -> new Choice(name, name.equals(chosen)))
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
