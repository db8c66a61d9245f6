package dev.formferry.operations.sites;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.WebAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Compares one form element with the settings of the form that it posts to. */
record FormComparison(PageForm element, String name, FormSettings form, Routes routes) {
    /** Each mismatch is a sentence or two that end with the fix. */
    List<String> mismatches(Instant now) {
        Set<String> found = new LinkedHashSet<>();
        checkAccess(now, found);
        checkSending(found);
        if (!isBuiltByAScript()) {
            inputs().mismatches().forEach(found::add);
        }
        return List.copyOf(found);
    }

    /** Says what could not be checked from the HTML. A doubt is not a mismatch. */
    List<String> doubts() {
        List<String> found = new ArrayList<>();
        boolean unusual = !element.usesPost() || (hasFileInput() && !element.isMultipart());
        if (isBuiltByAScript()) {
            found.add("The inputs could not be checked, since a script adds them.");
        }
        if (unusual && element.isSentByAScript()) {
            found.add("A script sends the form, so its method and its encoding could not be checked.");
        }
        if (inputs().lacksItsWidget() && element.page().hasAFramework()) {
            found.add("The captcha could not be checked, since the page's framework may add its widget.");
        }
        if (isPassedOn() && routes.config().publicUrl() != null) {
            found.add(
                    "The action leads to the site's own server, and not to the public-url. Unless that server passes posts on, begin the action with "
                            + routes.config().publicBase() + ".");
        }
        return found;
    }

    private InputComparison inputs() {
        return new InputComparison(element, name, form);
    }

    private boolean isBuiltByAScript() {
        return element.inputs().isEmpty() && element.page().hasScripts();
    }

    private void checkAccess(Instant now, Set<String> found) {
        WebAddress page = element.page().address();
        boolean allowed = form.admission().origins().isEmpty()
                || routes.isOurOwn(page)
                || form.admission().origins().stream().anyMatch(origin -> origin.allows(page.origin()));
        if (!allowed) {
            found.add("The site " + page.origin() + " may not post to the form. Add it to " + key("origins") + ".");
        }
        if (!form.admission().isOpen(now)) {
            found.add("The form is closed. Take it off the page, or change "
                    + key(form.admission().enabled() ? "closes" : "enabled") + ".");
        }
        if (form.admission().needsToken() && !isPassedOn()) {
            found.add("The form needs a site token, which a page cannot send. Post from the site's server, or remove "
                    + key("auth") + ".");
        }
    }

    /** Whether the form posts to the site's own server, which may add the token and pass the post on. */
    private boolean isPassedOn() {
        return element.action()
                .filter(action ->
                        action.origin().equals(element.page().address().origin()) && !routes.isOurOwn(action))
                .isPresent();
    }

    private void checkSending(Set<String> found) {
        boolean plainAction = element.action()
                .filter(action -> action.uri().getScheme().equals("http"))
                .isPresent();
        boolean securePage = element.page().address().uri().getScheme().equals("https");
        boolean files = hasFileInput();
        boolean byTheBrowser = !element.isSentByAScript();
        if (byTheBrowser && !element.usesPost()) {
            found.add("The form element is not sent with POST. Add method=\"post\" to it.");
        }
        if (plainAction && securePage) {
            found.add(
                    "The action is an http address on an https page, so browsers block the post or warn of it. Begin the action with https://.");
        }
        if (byTheBrowser && files && !element.isMultipart()) {
            found.add(
                    "The form element has a file input, and sends only the file's name. Add enctype=\"multipart/form-data\" to the form element.");
        }
        if (files && !form.content().takesFiles()) {
            found.add("The page has a file input, and the form takes no files. Set " + key("uploads")
                    + " to true, or remove the input.");
        }
    }

    private boolean hasFileInput() {
        return element.named().stream()
                .anyMatch(control -> PageForm.typeOf(control).equals("file"));
    }

    private String key(String setting) {
        return "forms." + name + "." + setting;
    }
}
