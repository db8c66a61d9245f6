package dev.formferry.operations.sites;

import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.fields.Honeypots;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jsoup.nodes.Element;

/** Compares what a form element holds with the form's fields, honeypots and captcha. */
record InputComparison(PageForm element, String name, FormSettings form) {
    Stream<String> mismatches() {
        return Stream.of(
                        unnamedInputs(),
                        missingInputs(),
                        textInputsForFiles(),
                        trappedInputs(),
                        inputsWithoutRules(),
                        missingWidget())
                .flatMap(found -> found);
    }

    private Stream<String> unnamedInputs() {
        return element.inputs().stream()
                .filter(input -> input.attr("name").isEmpty()
                        && !input.is("[disabled], [readonly], [hidden], [aria-hidden=true]"))
                .map(input -> "The " + input.normalName()
                        + Stream.of("id", "placeholder", "aria-label", "type")
                                .filter(input::hasAttr)
                                .findFirst()
                                .map(attribute -> " with " + attribute + "=" + Text.quote(input.attr(attribute)))
                                .orElse(" element")
                        + " has no name, so what visitors enter there is not sent. Give it a name attribute.");
    }

    private Stream<String> missingInputs() {
        return form.content().fields().entrySet().stream()
                .filter(field -> field.getValue().has("required", "accepted", "present")
                        && !field.getValue().has("sometimes")
                        && !field.getKey().contains("*"))
                .flatMap(field -> field.getValue().has("confirmed")
                        ? Stream.of(field.getKey(), field.getKey() + "_confirmation")
                        : Stream.of(field.getKey()))
                .filter(field -> names().map(FieldNames::path)
                        .noneMatch(path -> (path + ".").startsWith(FieldNames.path(field) + ".")))
                .map(field -> "The required field " + field + " has no input. Add one with name=\"" + field
                        + "\", or change the rule under forms." + name + ".fields.");
    }

    /** A hidden input or a custom element may get a file from a script, but what a visitor types is never one. */
    private Stream<String> textInputsForFiles() {
        return element.inputs().stream()
                .filter(input -> input.is("input, textarea, select")
                        && !PageForm.typeOf(input).equals("file"))
                .map(input -> input.attr("name").replaceFirst("\\[\\d*]$", ""))
                .filter(field -> form.content().rules(field).wantFile()
                        || form.content().itemRules(field).wantFile())
                .map(field -> "The field " + Text.quote(field)
                        + " takes a file, and its input takes text. Give the input type=\"file\".");
    }

    private Stream<String> trappedInputs() {
        Predicate<Element> isTrap =
                input -> Honeypots.include(input.attr("name"), form.spam().honeypot());
        List<Element> real = element.inputs().stream().filter(isTrap.negate()).toList();
        return element.named().stream()
                .filter(isTrap)
                .filter(input -> isFilledIn(input) || Visibility.isPlain(input, real, element.page()))
                .map(
                        input -> "The input " + Text.quote(input.attr("name"))
                                + " has a honeypot's name, so each post that fills it in is kept as spam. If it is a real input, rename it or the honeypot. If not, leave it empty and hide it.");
    }

    private static boolean isFilledIn(Element input) {
        return input.is("[type=checkbox], [type=radio]")
                ? input.hasAttr("checked")
                : !input.val().isBlank() && !input.val().equalsIgnoreCase("false");
    }

    /** Control fields begin with an underscore or are hidden, and are not looked at. */
    private Stream<String> inputsWithoutRules() {
        return element.inputs().stream()
                .map(input -> input.attr("name").replaceFirst("\\[\\d*]$", ""))
                .filter(field -> form.content().strict() && !field.isEmpty() && !field.startsWith("_"))
                .filter(field -> !form.content()
                        .rules(field.replaceFirst("_confirmation$", ""))
                        .has("confirmed"))
                .filter(field -> form.content().ruleKey(field).isEmpty()
                        && !form.content().isList(field)
                        && !form.content().isForeignSetting(field)
                        && !Honeypots.include(field, form.spam().honeypot()))
                .filter(field -> form.spam().captcha() == null
                        || !form.spam().captcha().provider().field().equals(field))
                .map(field -> "The input " + Text.quote(field)
                        + " has no rule, and the form is strict. Add the field to forms." + name + ".fields.");
    }

    private Stream<String> missingWidget() {
        return Stream.of(
                        "The form has a captcha, and the form element lacks its widget. Copy the widget from \"formferry snippet "
                                + name + "\", or remove forms." + name + ".captcha.")
                .filter(mismatch -> lacksItsWidget() && !element.page().hasAFramework());
    }

    boolean lacksItsWidget() {
        CaptchaSettings captcha = form.spam().captcha();
        if (captcha == null) {
            return false;
        }
        // The widget's element, and the word by which a script that places the widget itself calls the provider.
        List<String> signs = switch (captcha.provider()) {
            case RECAPTCHA, RECAPTCHA_V3 -> List.of(".g-recaptcha, [name=recaptcha_response]", "recaptcha");
            case HCAPTCHA -> List.of(".h-captcha", "hcaptcha");
            case TURNSTILE -> List.of(".cf-turnstile", "turnstile");
            case ALTCHA -> List.of("altcha-widget", "altcha");
        };
        boolean placedByAScript = element.page().html().select("script").stream()
                .anyMatch(script -> script.data().contains(signs.get(1) + ".")
                        || script.attr("src").matches(".*" + signs.get(1) + ".*[?&](render|onload)=.*"));
        return !element.has(signs.get(0))
                && names().noneMatch(captcha.provider().field()::equalsIgnoreCase)
                && !placedByAScript;
    }

    private Stream<String> names() {
        return element.named().stream().map(control -> control.attr("name"));
    }
}
