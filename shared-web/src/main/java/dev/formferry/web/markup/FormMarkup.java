package dev.formferry.web.markup;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Template;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.ui.ModelMap;

/** A form's HTML. */
public record FormMarkup(String name, FormSettings form) {
    static final Template FORM = Template.builtIn("markup/form.html");

    /** For a form without rules, which takes anything. */
    private static final List<Map.Entry<String, FieldRules>> USUAL_FIELDS = List.of(
            Map.entry("name", FieldRules.NONE),
            Map.entry("email", FieldRules.parse("required|email")),
            Map.entry("message", FieldRules.parse("required")));

    /**
     * An empty form, with its honeypot, its captcha and the script.
     *
     * @param base the address of this Formferry, or empty on its own pages
     */
    public String blank(String base) {
        return FORM.html(blankModel(base));
    }

    /** The form on our own page. If that page was asked for in a language, its post is answered in that language. */
    public String hosted(String base, boolean chosenLanguage) {
        Map<String, Object> model = blankModel(base);

        if (chosenLanguage) {
            model.put(
                    "hidden",
                    List.of(Map.of(
                            "name", Language.FIELD, "value", form.language().tag())));
        }
        return FORM.html(model);
    }

    private Map<String, Object> blankModel(String base) {
        Map<String, FieldRules> fields = new LinkedHashMap<>();
        if (form.content().fields().isEmpty()) {
            USUAL_FIELDS.forEach(field -> fields.put(field.getKey(), field.getValue()));
        }
        fields.putAll(ruledFields());
        Map<String, Object> model = model(inputs(fields, Map.of(), Map.of()));
        model.put("action", base + "/f/" + name);
        model.put("redirects", form.display().redirect() != null);
        model.put("script", base + "/formferry.js");
        model.put(
                "honeypot",
                form.spam().honeypot().isEmpty()
                        ? "_gotcha"
                        : form.spam().honeypot().get(0));
        Optional.ofNullable(form.spam().captcha())
                .ifPresent(captcha -> model.put(
                        "widget",
                        new Template.Markup(
                                Widget.of(captcha).html(base + "/f/" + name + "/altcha", form.language()))));
        return model;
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
                fields.put(
                        field + "_confirmation",
                        new FieldRules(rules.rules().stream()
                                .filter(rule -> rule.name().matches("required|email"))
                                .toList()));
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

    Map<String, Object> model(List<Input> inputs) {
        return new ModelMap()
                .addAttribute("inputs", inputs.stream().map(Input::model).toList())
                .addAttribute("say", form.language().group("form"))
                .addAttribute(
                        "button",
                        requireNonNullElse(
                                form.display().button(), form.language().say("form.send")))
                .addAttribute(
                        "lang",
                        form.language().equals(Language.ENGLISH)
                                ? ""
                                : form.language().tag())
                .addAttribute("dir", form.language().direction())
                .addAttribute("multipart", inputs.stream().anyMatch(Input::isFile));
    }
}
