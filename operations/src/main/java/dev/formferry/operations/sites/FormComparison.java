package dev.formferry.operations.sites;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.WebAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Compares one form element with the settings of the form that it posts to. */
record FormComparison(PageForm element, String name, FormSettings form, Routes routes) {
    /** Each mismatch is a sentence or two that end with the fix. */
    List<String> mismatches(Instant now) {
        return Stream.of(access(now), sending(), isBuiltByAScript() ? Stream.<String>empty() : inputs().mismatches())
                .flatMap(found -> found)
                .distinct()
                .toList();
    }

    /** Says what could not be checked from the HTML. A doubt is not a mismatch. */
    List<String> doubts() {
        boolean unusual = !element.usesPost() || (hasFileInput() && !element.isMultipart());
        return Stream.of(
                        when(isBuiltByAScript(), "The inputs could not be checked, since a script adds them."),
                        when(
                                unusual && element.isSentByAScript(),
                                "A script sends the form, so its method and its encoding could not be checked."),
                        when(
                                inputs().lacksItsWidget() && element.page().hasAFramework(),
                                "The captcha could not be checked, since the page's framework may add its widget."),
                        when(
                                isPassedOn() && routes.config().publicUrl() != null,
                                "The action leads to the site's own server, and not to the public-url. Unless that server passes posts on, begin the action with "
                                        + routes.config().publicBase() + "."))
                .flatMap(Optional::stream)
                .toList();
    }

    private InputComparison inputs() {
        return new InputComparison(element, name, form);
    }

    private boolean isBuiltByAScript() {
        return element.inputs().isEmpty() && element.page().hasScripts();
    }

    private Stream<String> access(Instant now) {
        WebAddress page = element.page().address();
        boolean allowed = form.admission().origins().isEmpty()
                || routes.isOurOwn(page)
                || form.admission().origins().stream().anyMatch(origin -> origin.allows(page.origin()));
        return Stream.of(
                        when(
                                !allowed,
                                "The site " + page.origin() + " may not post to the form. Add it to " + key("origins")
                                        + "."),
                        when(
                                !form.admission().isOpen(now),
                                "The form is closed. Take it off the page, or change "
                                        + key(form.admission().enabled() ? "closes" : "enabled") + "."),
                        when(
                                form.admission().needsToken() && !isPassedOn(),
                                "The form needs a site token, which a page cannot send. Post from the site's server, or remove "
                                        + key("auth") + "."))
                .flatMap(Optional::stream);
    }

    /** Whether the form posts to the site's own server, which may add the token and pass the post on. */
    private boolean isPassedOn() {
        return element.action()
                .filter(action ->
                        action.origin().equals(element.page().address().origin()) && !routes.isOurOwn(action))
                .isPresent();
    }

    private Stream<String> sending() {
        boolean plainAction = element.action()
                .filter(action -> action.uri().getScheme().equals("http"))
                .isPresent();
        boolean securePage = element.page().address().uri().getScheme().equals("https");
        boolean files = hasFileInput();
        boolean byTheBrowser = !element.isSentByAScript();
        return Stream.of(
                        when(
                                byTheBrowser && !element.usesPost(),
                                "The form element is not sent with POST. Add method=\"post\" to it."),
                        when(
                                plainAction && securePage,
                                "The action is an http address on an https page, so browsers block the post or warn of it. Begin the action with https://."),
                        when(
                                byTheBrowser && files && !element.isMultipart(),
                                "The form element has a file input, and sends only the file's name. Add enctype=\"multipart/form-data\" to the form element."),
                        when(
                                files && !form.content().takesFiles(),
                                "The page has a file input, and the form takes no files. Set " + key("uploads")
                                        + " to true, or remove the input."))
                .flatMap(Optional::stream);
    }

    private boolean hasFileInput() {
        return element.named().stream()
                .anyMatch(control -> PageForm.typeOf(control).equals("file"));
    }

    private String key(String setting) {
        return "forms." + name + "." + setting;
    }

    private static Optional<String> when(boolean found, String mismatch) {
        return found ? Optional.of(mismatch) : Optional.empty();
    }
}
