package dev.formferry.operations.sites;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.FormElement;

/** A form element, and what a browser sends for it. */
final class PageForm {
    private static final Set<String> BUTTONS = Set.of("submit", "button", "reset", "image");

    private final Page page;
    private final FormElement element;
    private final List<Element> controls;

    PageForm(Page page, FormElement element) {
        this.page = page;
        this.element = element;
        boolean scripted = page.hasScripts();
        Set<Element> inside = Stream.concat(element.elements().stream(), element.select("button, [name]").stream())
                .collect(toSet());
        this.controls = page.html().select("input, select, textarea, button, [name]").stream()
                .filter(control -> control.is("input, select, textarea, button")
                        || control.normalName().contains("-"))
                .filter(control ->
                        control.hasAttr("form") ? control.attr("form").equals(element.id()) : inside.contains(control))
                // A browser sends no disabled input, but a script may enable it.
                .filter(control -> scripted || !control.is("[disabled], fieldset[disabled] *"))
                .toList();
    }

    Page page() {
        return page;
    }

    /** Empty for a form without an address, which a script may send anywhere. */
    Optional<WebAddress> action() {
        return Optional.of(element.hasAttr("hx-post") ? element.attr("hx-post") : setting("action"))
                .filter(link -> !link.isBlank())
                .flatMap(page::resolve);
    }

    boolean usesPost() {
        return element.hasAttr("hx-post") || setting("method").equalsIgnoreCase("post");
    }

    boolean isSentByAScript() {
        return element.is("[data-formferry], [onsubmit]") && page.hasScripts();
    }

    boolean isMultipart() {
        return Stream.of(setting("enctype"), element.attr("hx-encoding"))
                .anyMatch("multipart/form-data"::equalsIgnoreCase);
    }

    /** The first submit button's own setting replaces the form's. */
    private String setting(String name) {
        return controls.stream()
                .filter(control -> control.is("button:not([type]), [type=submit], [type=image]"))
                .findFirst()
                .filter(button -> button.hasAttr("form" + name))
                .map(button -> button.attr("form" + name))
                .orElse(element.attr(name))
                .strip();
    }

    /** The controls that have a name, and so are sent. */
    List<Element> named() {
        return controls.stream()
                .filter(control -> !control.attr("name").isEmpty())
                .toList();
    }

    /** The controls that a visitor fills in. */
    List<Element> inputs() {
        return controls.stream()
                .filter(control -> !control.nameIs("button")
                        && !BUTTONS.contains(typeOf(control))
                        && !typeOf(control).equals("hidden"))
                .toList();
    }

    boolean has(String selector) {
        return element.selectFirst(selector) != null;
    }

    static String typeOf(Element control) {
        return Text.lowerCase(control.attr("type").strip());
    }
}
