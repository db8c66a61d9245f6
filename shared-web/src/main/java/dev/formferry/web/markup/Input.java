package dev.formferry.web.markup;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.records.Field;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One field's control, chosen by its rules and by what was typed into it. */
record Input(
        String id,
        String name,
        FormSettings form,
        FieldRules rules,
        @Nullable Field typed,
        List<String> errors) {
    static final Pattern LONG_TEXT =
            Pattern.compile("(?i)message|comment|description|details|notes?$|question|feedback|body");
    private static final Pattern TICKED = Pattern.compile("(?i)on|true|yes");
    private static final Pattern CONSENT = Pattern.compile(
            "(?i)(\\w{0,30}[-_])?(consent|agree|gdpr|dsgvo|datenschutz|opt.?in|privacy(.?policy)?)|(accept.?|agree.?)?terms");
    private static final Pattern NO = Pattern.compile("(?i)0|off|false|no");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");
    private static final Map<String, String> AUTOCOMPLETE =
            Map.of("name", "name", "email", "email", "phone", "tel", "company", "organization");

    enum Kind {
        INPUT,
        TEXTAREA,
        SELECT,
        CHECKBOX,
        CHECKBOXES,
        SEVERAL
    }

    record Control(
            Kind is,
            String id,
            String name,
            String label,
            String value,
            boolean checked,
            List<Option> options,
            List<Attribute> attributes,
            String error) {}

    record Option(String value, String text, boolean chosen) {}

    record Attribute(String key, String setting) {}

    boolean isFile() {
        return rules.wantFile() || itemRules().wantFile();
    }

    /**
     * Whether we know which control the site's page has. A text input is always sent, so a field that was left out is a
     * radio group, a box or a list, and only its rules can tell us what it offered.
     */
    boolean isKnown() {
        return typed != null
                || isFile()
                || hasABoxRule()
                || rules.has("in", "email", "url")
                || itemRules().has("in")
                || AUTOCOMPLETE.containsKey(name)
                || name.equals("message");
    }

    /** Whether the post fails without an answer here. */
    boolean isNeeded() {
        return !errors.isEmpty() || isRequired();
    }

    private boolean isRequired() {
        return rules.has("required") && !rules.has("sometimes");
    }

    private boolean hasABoxRule() {
        return rules.has("accepted", "accepted_if", "boolean");
    }

    Control control() {
        List<String> values = typed == null || Passwords.isNamed(name) ? List.of() : typed.values();
        List<String> choices = rules.find("in")
                .or(() -> itemRules().find("in"))
                .map(FieldRules.Rule::parameters)
                .orElse(List.of());
        String first = values.isEmpty() ? "" : values.get(0);
        List<Option> options = options(choices, values, value -> form.content().choice(name, value));
        if (isFile()) {
            return control(Kind.INPUT, first, false, List.of());
        }
        if (isList() && (!choices.isEmpty() || !options.isEmpty())) {
            return control(choices.isEmpty() ? Kind.SEVERAL : Kind.CHECKBOXES, first, false, options);
        }
        if (!choices.isEmpty()) {
            return control(Kind.SELECT, first, false, options);
        }
        if (rules.has("boolean")
                && !rules.has("accepted")
                && (rules.has("required") || values.stream().anyMatch(NO.asMatchPredicate()))) {
            // A box that is not ticked sends nothing, so it cannot say no.
            return control(Kind.SELECT, first, false, options(List.of("yes", "no"), values, this::yesOrNo));
        }
        if (hasABoxRule() || isTickedBox(values)) {
            boolean ticked = !hasABoxRule() || values.stream().anyMatch(value -> value.matches("(?i)1|on|true|yes"));
            return control(Kind.CHECKBOX, ticked ? first : "yes", ticked, List.of());
        }
        return control(isLongText(values) ? Kind.TEXTAREA : Kind.INPUT, first, false, List.of());
    }

    private Control control(Kind kind, String value, boolean checked, List<Option> options) {
        return new Control(
                kind,
                id,
                isList() ? name + "[]" : name,
                form.heading(name),
                value,
                checked,
                options,
                attributes(kind),
                String.join(" ", errors));
    }

    /** In a text box, a consent that was given could be turned into a "no" that passes {@code required}. */
    private boolean isTickedBox(List<String> values) {
        return errors.isEmpty()
                && values.size() == 1
                && !values.get(0).isEmpty()
                && !isLongText(values)
                && (TICKED.matcher(values.get(0)).matches()
                        || (CONSENT.matcher(name).matches()
                                && !NO.matcher(values.get(0)).matches()));
    }

    /** The owner's label, or else the language's own word. */
    private String yesOrNo(String value) {
        String label = form.content().choice(name, value);
        return label.equals(value) && value.matches("yes|no") ? form.language().say("form." + value) : label;
    }

    private boolean isList() {
        return form.content().isList(name) || (typed != null && typed.list());
    }

    private FieldRules itemRules() {
        return form.content().itemRules(name);
    }

    private boolean isLongText(List<String> values) {
        boolean roomy = LONG_TEXT.matcher(name).find()
                || bound("max", 1).filter(max -> Double.parseDouble(max) > 255).isPresent();
        return values.stream().anyMatch(value -> value.contains("\n") || value.length() > 120)
                || (roomy && type().equals("text"));
    }

    /** The visitor's value stays among the choices, even if that value is the mistake. */
    private static List<Option> options(List<String> choices, List<String> values, UnaryOperator<String> text) {
        Stream<String> all = choices.isEmpty()
                ? values.stream()
                : Stream.concat(choices.stream(), values.stream()).distinct();
        return all.filter(value -> !value.isEmpty())
                .map(value -> new Option(value, text.apply(value), values.contains(value)))
                .toList();
    }

    private String type() {
        if (isFile()) {
            return "file";
        }
        if (Passwords.isNamed(name)) {
            return "password";
        }
        if (rules.has("email")) {
            return "email";
        }
        if (rules.has("url")) {
            return "url";
        }
        // Number and date inputs drop a value that they cannot read, so they are used only for values that they can
        // read.
        String value = typed == null ? "" : typed.text();
        if (rules.wantNumber() && (value.isEmpty() || NUMBER.matcher(value).matches())) {
            return "number";
        }
        // A date picker sends one format, whatever it shows.
        boolean picked = rules.find("date_format")
                .map(format -> format.parameters().contains("Y-m-d"))
                .orElse(rules.has("date", "after", "before", "after_or_equal", "before_or_equal", "date_equals"));
        return picked && (value.isEmpty() || isDay(value)) ? "date" : "text";
    }

    private static boolean isDay(String value) {
        try {
            return LocalDate.parse(value).getYear() > 0;
        } catch (DateTimeException another) {
            return false;
        }
    }

    private List<Attribute> attributes(Kind kind) {
        List<Attribute> attributes = new ArrayList<>();
        if (kind == Kind.INPUT) {
            attributes.add(new Attribute("type", type()));
        }
        if (rules.has("accepted") || isRequired()) {
            attributes.add(new Attribute("required", ""));
        }
        if (isFile()) {
            accept().ifPresent(accept -> attributes.add(new Attribute("accept", accept)));
            if (isList()) {
                attributes.add(new Attribute("multiple", ""));
            }
        } else if ((kind == Kind.INPUT || kind == Kind.TEXTAREA) && !isList()) {
            String suffix = rules.wantNumber() ? "" : "length";
            bound("min", 0).ifPresent(min -> attributes.add(new Attribute("min" + suffix, min)));
            bound("max", 1).ifPresent(max -> attributes.add(new Attribute("max" + suffix, max)));
            if (rules.wantNumber() && !rules.has("integer")) {
                attributes.add(new Attribute("step", "any"));
            }
            if (rules.has("digits", "digits_between", "min_digits", "max_digits")) {
                attributes.add(new Attribute("inputmode", "numeric"));
            }
            Optional.ofNullable(AUTOCOMPLETE.get(name))
                    .ifPresent(hint -> attributes.add(new Attribute("autocomplete", hint)));
        }
        if (!errors.isEmpty()) {
            attributes.add(new Attribute("aria-invalid", "true"));
            attributes.add(new Attribute("aria-describedby", id + "-error"));
        }
        return attributes;
    }

    private Optional<String> bound(String rule, int inBetween) {
        return parameter(rule, 0)
                .or(() -> parameter("between", inBetween))
                .or(() -> parameter("size", 0))
                .filter(text -> NUMBER.matcher(text).matches());
    }

    private Optional<String> parameter(String rule, int index) {
        return rules.find(rule)
                .flatMap(found -> found.parameters().stream().skip(index).findFirst());
    }

    private Optional<String> accept() {
        FieldRules own = rules.wantFile() ? rules : itemRules();
        return own.find("mimes")
                .or(() -> own.find("extensions"))
                .map(mimes -> mimes.parameters().stream()
                        .map(extension -> "." + extension)
                        .collect(joining(",")))
                .or(() -> own.find("mimetypes").map(FieldRules.Rule::argument))
                .or(() -> own.find("image").map(image -> "image/*"));
    }
}
