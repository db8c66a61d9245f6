package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import dev.formferry.console.access.Account;
import dev.formferry.console.index.Counts;
import dev.formferry.console.index.Filter;
import dev.formferry.console.pages.Answer.Section;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import dev.formferry.operations.deadletters.DeadLetter;
import dev.formferry.operations.deadletters.DeadLetterActions;
import dev.formferry.operations.deadletters.DeadLetters;
import dev.formferry.operations.deadletters.Selection;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaWatch;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.util.UriComponentsBuilder;

@Controller
@RequestMapping("/dead")
final class DeadLettersPage {
    private static final int CAUSES_SHOWN = 30;
    private static final int LETTERS_SHOWN = 25;

    /** What differs between two answers that mean the same: addresses, and the relay's own ids. */
    private static final Pattern PARTICULARS =
            Pattern.compile(" \\(for [^)]*+\\)|[^\\s@]++@\\S++|(?<![\\w.-])(?=[\\w.-]{12})[a-zA-Z_.-]*+\\d[\\w.-]*+");

    private final Forms forms;
    private final KafkaWatch kafka;
    private final DeadLetters deadLetters;
    private final DeadLetterActions actions;
    private final Counts counts;

    DeadLettersPage(Forms forms, KafkaWatch kafka, DeadLetters deadLetters, DeadLetterActions actions, Counts counts) {
        this.forms = forms;
        this.kafka = kafka;
        this.deadLetters = deadLetters;
        this.actions = actions;
        this.counts = counts;
    }

    @View(value = "console/dead.html", frame = Layout.Frame.class)
    private record Letters(
            String client,
            @Nullable ClientChoice clients,
            String form,
            List<Layout.Choice> forms,
            boolean any,
            String total,
            long newest,
            List<Cause> causes,
            String moreCauses) {}

    private record Cause(String cause, String causeId, String count, String more, List<Letter> letters) {}

    private record Letter(
            String key,
            String id,
            String formName,
            String destination,
            String refused,
            String attempts,
            Template.Markup time) {}

    @GetMapping
    Answer show(
            @RequestParam(defaultValue = "") String client,
            @RequestParam(defaultValue = "") String form,
            Account account) {
        List<DeadLetter> letters = lettersOf(client, form);
        List<Map.Entry<String, List<DeadLetter>>> causes = letters.stream()
                .collect(groupingBy(DeadLettersPage::causeOf, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .sorted(Comparator.comparingInt(cause -> -cause.getValue().size()))
                .toList();
        Letters view = new Letters(
                client,
                ClientChoice.of(account, forms.get(), client),
                form,
                Layout.formChoices(account, forms.inForce(), Map.of("client", client, "form", form)),
                !letters.isEmpty(),
                Formats.number(letters.size()),
                letters.isEmpty() ? 0 : letters.get(0).diedAt().toEpochMilli(),
                causes.stream()
                        .limit(CAUSES_SHOWN)
                        .map(cause -> cause(cause.getKey(), cause.getValue()))
                        .toList(),
                causes.size() > CAUSES_SHOWN ? Text.count(causes.size() - CAUSES_SHOWN, "rarer cause") : "");
        return Answer.page(Section.DEAD, "Dead letters", view);
    }

    /**
     * @param which "all", "selected", a cause's id or a letter's key
     * @param newest "all" means all that the operator saw, not those that have died since
     */
    @PostMapping("/{action:replay|discard}")
    Answer act(
            @PathVariable String action,
            @RequestParam String which,
            @RequestParam long newest,
            @RequestParam(defaultValue = "") String client,
            @RequestParam(defaultValue = "") String form,
            HttpServletRequest request) {
        Set<String> selected =
                Set.copyOf(List.of(requireNonNullElse(request.getParameterValues("letter"), new String[0])));
        List<DeadLetter> letters = lettersOf(client, form).stream()
                .filter(letter -> letter.diedAt().toEpochMilli() <= newest)
                .filter(letter -> switch (which) {
                    case "all" -> true;
                    case "selected" -> selected.contains(letter.key());
                    default -> which.equals(letter.key()) || which.equals(Digests.name(causeOf(letter)));
                })
                .toList();
        String done = action.equals("replay")
                ? "Replayed " + Text.count(actions.replay(letters, count -> {}), "dead letter")
                : "Discarded " + Text.count(actions.discard(letters, count -> {}), "dead letter");
        return Answer.redirect(
                UriComponentsBuilder.fromPath("/dead")
                        .queryParamIfPresent("client", Optional.of(client).filter(given -> !given.isEmpty()))
                        .queryParamIfPresent("form", Optional.of(form).filter(given -> !given.isEmpty()))
                        .toUriString(),
                letters.isEmpty() ? "No dead letter was chosen." : done + ".");
    }

    private List<DeadLetter> lettersOf(String client, String form) {
        if (!kafka.isUp()) {
            throw new Problem("Dead letters are read from Kafka, which does not answer.");
        }
        Selection ofTheForm = new Selection(Set.of(), form.isEmpty() ? null : form, null);
        Set<String> keys = Filter.keysOfClient(Map.of("client", client), forms.inForce());
        if (keys == null) {
            return deadLetters.find(ofTheForm);
        }
        // A letter has only its form's name, which another client's form may have had too.
        Set<String> ids = Set.copyOf(counts.deadIn(keys));
        return deadLetters.find(ofTheForm.and(letter -> ids.contains(letter.id())));
    }

    private static Cause cause(String cause, List<DeadLetter> letters) {
        return new Cause(
                cause,
                Digests.name(cause),
                Formats.number(letters.size()),
                letters.size() > LETTERS_SHOWN ? Formats.number(letters.size() - LETTERS_SHOWN) : "",
                letters.stream()
                        .limit(LETTERS_SHOWN)
                        .map(DeadLettersPage::letter)
                        .toList());
    }

    private static Letter letter(DeadLetter one) {
        String to = Formats.destination(one.destination());
        return new Letter(
                one.key(),
                one.id(),
                one.form(),
                to,
                String.join(", ", one.refused()),
                Text.count(one.attempts(), "attempt"),
                Formats.time(one.diedAt()));
    }

    private static String causeOf(DeadLetter letter) {
        return PARTICULARS
                .matcher(letter.error())
                .replaceAll(found -> found.group().startsWith(" (") ? "" : "…");
    }
}
