package dev.formferry.operations.sites;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Spelling;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a page's HTML shows about its forms.
 *
 * @param forms those that post to this Formferry
 * @param elsewhere why no form on the page posts to this Formferry, if that is certain
 * @param mayHaveMore a script or a frame may add a form, or send one, in a way that the HTML does not show
 */
public record SiteCheck(WebAddress page, List<Form> forms, Optional<String> elsewhere, boolean mayHaveMore) {
    private static final String UNCHECKED =
            "The page's HTML has no form that posts to Formferry, but a script or a frame may add or send such a form.";

    /** @param doubts what could not be checked */
    public record Form(String name, boolean known, List<String> doubts, List<String> mismatches) {
        /** Each mismatch with the form's name before it. */
        Stream<String> labelled() {
            return mismatches.stream().map(mismatch -> name + ": " + mismatch);
        }
    }

    public static SiteCheck of(Page page, Config config, Instant now) {
        Routes routes = new Routes(config);
        List<PageForm> elements = page.forms();
        List<Form> forms = elements.stream()
                .flatMap(element -> routes.formOf(element).map(name -> compare(element, name, routes, now)).stream())
                .distinct()
                .toList();
        boolean mayHaveMore = page.mayHaveMore();
        Optional<String> elsewhere = elements.stream()
                .filter(element -> routes.nameIn(element).flatMap(config::form).isPresent())
                .flatMap(element -> element.action().stream())
                .findFirst()
                .map(action -> "A form on the page posts to " + action.origin()
                        + ", which is not the public-url. Begin its action with " + config.publicBase() + ".")
                .or(() -> Optional.of("No form on the page posts to Formferry. Give a form element an action such as "
                                + config.publicBase() + "/f/NAME.")
                        .filter(any -> !mayHaveMore));
        return new SiteCheck(page.address(), forms, elsewhere.filter(any -> forms.isEmpty()), mayHaveMore);
    }

    private static Form compare(PageForm element, String name, Routes routes, Instant now) {
        Map<String, FormSettings> known = routes.config().forms();
        FormSettings settings = known.get(name);
        if (settings != null) {
            FormComparison comparison = new FormComparison(element, name, settings, routes);
            return new Form(name, true, comparison.doubts(), comparison.mismatches(now));
        }
        String shown = Text.shorten(Text.oneLine(name), 100);
        String advice = known.isEmpty() ? "" : " " + Spelling.suggest(shown, known.keySet());
        String mismatch = "There is no form with this name. Add the form, or correct the action." + advice;
        return new Form(shown, false, List.of(), List.of(mismatch));
    }

    public String headline() {
        int count = mismatches().size();
        if (count > 0) {
            return "The page " + page + " has " + (count == 1 ? "1 mismatch." : count + " mismatches.");
        }
        return "The page " + page
                + (isComplete()
                        ? " fits."
                        : forms.isEmpty() ? " could not be checked." : " could not be checked in full.");
    }

    /** Whether the HTML has forms, and shows all that matters about them. */
    public boolean isComplete() {
        return !forms.isEmpty() && forms.stream().allMatch(form -> form.doubts.isEmpty());
    }

    public List<String> mismatches() {
        return Stream.concat(elsewhere.stream(), forms.stream().flatMap(Form::labelled))
                .toList();
    }

    /** What to show under the headline. */
    public List<String> lines() {
        return Stream.concat(mismatches().stream(), remarks().stream()).toList();
    }

    /** What fits, and what could not be checked. */
    List<String> remarks() {
        if (forms.isEmpty()) {
            return elsewhere.isEmpty() ? List.of(UNCHECKED) : List.of();
        }
        return forms.stream()
                .flatMap(form -> form.doubts.isEmpty() && form.mismatches.isEmpty()
                        ? Stream.of("The form " + form.name + " fits its settings.")
                        : form.doubts.stream().map(doubt -> form.name + ": " + doubt))
                .toList();
    }
}
