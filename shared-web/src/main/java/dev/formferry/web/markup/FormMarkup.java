package dev.formferry.web.markup;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.View;
import dev.formferry.model.text.Views;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A form's HTML. */
public record FormMarkup(String name, FormSettings form) {

    @View("markup/form.html")
    private record Form(
            List<Input.Control> inputs,
            List<Hidden> hidden,
            boolean kept,
            @Nullable Fresh fresh,
            boolean multipart,
            String button,
            Map<String, String> say,
            String lang,
            String dir) {}

    record Hidden(String name, String value) {}

    /** What only an empty form has. */
    record Fresh(String action, boolean redirects, String script, String honeypot, Template.@Nullable Markup widget) {}

    /**
     * An empty form, with its honeypot, its captcha and the script.
     *
     * @param base the address of this Formferry, or empty on its own pages
     */
    public String blank(String base) {
        return blank(base, List.of());
    }

    /** The form on our own page. If that page was asked for in a language, its post is answered in that language. */
    public String hosted(String base, boolean chosenLanguage) {
        Hidden language = new Hidden(Language.FIELD, form.language().tag());
        return blank(base, chosenLanguage ? List.of(language) : List.of());
    }

    private String blank(String base, List<Hidden> hidden) {
        Map<String, FieldRules> fields = ruledFields();
        // A form without rules takes anything, so it gets the usual fields.
        if (form.content().fields().isEmpty()) {
            fields.put("name", FieldRules.NONE);
            fields.put("email", FieldRules.parse("required|email"));
            fields.put("message", FieldRules.parse("required"));
        }
        // A strict form would refuse a file that no rule names.
        if (form.content().uploads()
                && !form.content().strict()
                && form.content().fields().values().stream().noneMatch(FieldRules::wantFile)) {
            fields.putIfAbsent("attachment", FieldRules.parse("file"));
        }
        String action = base + "/f/" + name;
        CaptchaSettings captcha = form.spam().captcha();
        Template.Markup widget = captcha == null
                ? null
                : new Template.Markup(Widget.of(captcha).html(action + "/altcha", form.language()));
        String honeypot = form.spam().honeypot().stream().findFirst().orElse("_gotcha");
        Fresh fresh = new Fresh(action, form.display().redirect() != null, base + "/formferry.js", honeypot, widget);
        return html(inputs(fields, Map.of(), Map.of()), hidden, false, fresh);
    }

    /** The id of a field's input, for a link to it. */
    public String idOf(String field) {
        return name + "-"
                + (field.matches("[\\w-]{1,40}") ? field : HexFormat.of().formatHex(Digests.sha256(field), 0, 5));
    }

    Map<String, FieldRules> ruledFields() {
        Map<String, FieldRules> fields = new LinkedHashMap<>();
        form.content().fields().forEach((key, rules) -> {
            String field = key.endsWith(".*") ? key.substring(0, key.length() - 2) : key;
            if (!field.contains("*") && !rules.has("prohibited")) {
                fields.put(field, form.content().rules(field));
            }
            if (rules.has("confirmed")) {
                Stream<FieldRules.Rule> shared =
                        rules.rules().stream().filter(rule -> rule.name().matches("required|email"));
                fields.put(field + "_confirmation", new FieldRules(shared.toList()));
            }
        });
        return fields;
    }

    List<Input> inputs(Map<String, FieldRules> fields, Map<String, Field> values, Map<String, List<String>> errors) {
        List<Input> inputs = new ArrayList<>();
        fields.forEach((field, rules) -> inputs.add(
                new Input(idOf(field), field, form, rules, values.get(field), errors.getOrDefault(field, List.of()))));
        return inputs;
    }

    /** @param kept whether the hidden inputs carry something that the visitor may have written */
    String html(List<Input> inputs, List<Hidden> hidden, boolean kept, @Nullable Fresh fresh) {
        Language language = form.language();
        return Views.html(new Form(
                inputs.stream().map(Input::control).toList(),
                hidden,
                kept,
                fresh,
                inputs.stream().anyMatch(Input::isFile),
                requireNonNullElse(form.display().button(), language.say("form.send")),
                language.group("form"),
                language.equals(Language.ENGLISH) ? "" : language.tag(),
                language.direction()));
    }
}
