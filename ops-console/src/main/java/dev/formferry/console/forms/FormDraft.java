package dev.formferry.console.forms;

import static java.util.stream.Collectors.joining;

import dev.formferry.console.changes.Refused;
import dev.formferry.model.config.Origin;
import dev.formferry.model.config.WebAddress;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A form as its editor has it: a text for each input, which is named after its key, such as {@code captcha.site-key} or
 * {@code webhooks[0].url}. A setting stays as it is unless its own input has been changed.
 */
public record FormDraft(Map<String, String> inputs) {
    private static final List<String> TEXTS = List.of("title", "redirect", "closes", "retention", "relay");
    private static final List<String> LISTS = List.of("to", "viewers", "origins", "pages");
    private static final List<String> USUALLY_ON = List.of("enabled", "spam-filter", "spam-link", "auto-submitted");
    private static final List<String> SWITCHES = Stream.concat(
                    USUALLY_ON.stream(), Stream.of("hosted", "uploads", "store-only", "keep-ip"))
            .toList();
    private static final List<String> REPLY = List.of("subject", "message", "max-per-day");
    private static final List<String> CAPTCHA = List.of("provider", "site-key", "secret", "script-url");
    private static final List<String> AKISMET = List.of("key", "site");

    private static final List<String> WEBHOOK = List.of("url", "format", "secret");

    /** Matches a rule whose argument may contain "|". On a line of its own, such a rule is not split at "|". */
    private static final Pattern MAY_HOLD_A_BAR =
            Pattern.compile("\\s*((not_)?(regex|in)|(doesnt_)?(start|end)s?_with|date_format|\\w+_(if|unless)):");

    public static FormDraft of(JsonNode settings, Instant now) {
        Map<String, String> inputs = new HashMap<>();
        Stream.concat(TEXTS.stream(), LISTS.stream()).forEach(key -> inputs.put(key, lines(settings.path(key))));
        SWITCHES.forEach(key -> inputs.put(key, settings.path(key).asBoolean(USUALLY_ON.contains(key)) ? "on" : ""));
        if (hasClosed(settings, now)) {
            inputs.put("enabled", "");
        }
        inputs.put("auth", settings.has("auth") ? "on" : "");
        inputs.put("auto-reply", settings.has("auto-reply") ? "on" : "");
        copy(settings.path("auto-reply"), "auto-reply", REPLY, inputs);
        copy(settings.path("captcha"), "captcha", CAPTCHA, inputs);
        copy(settings.path("akismet"), "akismet", AKISMET, inputs);
        for (int i = 0; i < settings.path("webhooks").size(); i++) {
            copy(settings.path("webhooks").get(i), "webhooks[" + i + "]", WEBHOOK, inputs);
            inputs.put(
                    "webhooks[" + i + "].format",
                    settings.path("webhooks").get(i).path("format").asString("standard"));
        }
        int row = 0;
        for (Map.Entry<String, JsonNode> field : settings.path("fields").properties()) {
            inputs.put("fields[" + row + "].name", field.getKey());
            inputs.put(
                    "fields[" + row++ + "].rules",
                    lines(field.getValue()) + (field.getValue().isArray() ? "\n" : ""));
        }
        return new FormDraft(inputs);
    }

    public String get(String input) {
        return inputs.getOrDefault(input, "").replace("\r\n", "\n").strip();
    }

    public FormDraft with(String input, String value) {
        Map<String, String> more = new HashMap<>(inputs);
        more.put(input, value);
        return new FormDraft(more);
    }

    /** Compares all inputs of the other draft, and the rows that only this draft has. */
    public List<String> inputsThatDifferFrom(FormDraft other) {
        return Stream.concat(
                        other.inputs.keySet().stream(),
                        inputs.keySet().stream().filter(input -> input.contains("[") && !input.endsWith(".format")))
                .distinct()
                .filter(input -> !isSameAs(other, input))
                .sorted()
                .toList();
    }

    /** A browser drops the line breaks from a single-line input, and normalises them in a text area. */
    private boolean isSameAs(FormDraft other, String input) {
        return get(input).equals(other.get(input))
                || get(input).equals(other.get(input).replaceAll("[\\r\\n]", ""));
    }

    /** The sites that differ from the typed ones only in www. The editor offers each with a box that is named after it. */
    public List<String> missingTwins() {
        List<Origin> typed = get("origins")
                .lines()
                .flatMap(line -> itemsOf("origins", line))
                .flatMap(site -> WebAddress.tryParse(site).stream())
                .map(site -> new Origin(site.origin()))
                .toList();
        return Origin.missingTwins(typed);
    }

    public static String inputOfTwin(String site) {
        return "twin." + site;
    }

    /** Returns this draft with the ticked twins added to its sites. */
    public FormDraft withChosenTwins() {
        Stream<String> chosen =
                missingTwins().stream().filter(twin -> !get(inputOfTwin(twin)).isEmpty());
        return with("origins", Stream.concat(get("origins").lines(), chosen).collect(joining("\n")));
    }

    /** An input's value in words. */
    public String describe(String input) {
        boolean isSwitch = SWITCHES.contains(input) || input.equals("auth") || input.equals("auto-reply");
        return isSwitch && get(input).isEmpty() ? "off" : get(input);
    }

    /** How many rows of fields or webhooks it has, blank ones included. */
    public int rows(String list, String column) {
        int rows = 0;
        while (inputs.containsKey(list + "[" + rows + "]." + column)) {
            rows++;
        }
        return rows;
    }

    /** @param before the settings that the editor was opened on */
    public ObjectNode applyTo(ObjectNode before, Instant now) {
        FormDraft opened = of(before, now);
        Predicate<String> changed = input -> !isSameAs(opened, input);
        ObjectNode settings = before.deepCopy();
        TEXTS.stream().filter(changed).forEach(key -> settings.put(key, get(key)));
        LISTS.stream()
                .filter(changed)
                .forEach(key -> putAll(settings, key, get(key).lines().flatMap(line -> itemsOf(key, line))));
        SWITCHES.stream().filter(changed).forEach(key -> settings.put(key, !get(key).isEmpty()));
        if (changed.test("enabled") && hasClosed(before, now) && !changed.test("closes")) {
            settings.remove("closes");
        }
        settings.put("auth", get("auth").isEmpty() ? "none" : "token");
        // Whoever writes an auto-reply wants one, even if they have overlooked its switch.
        boolean replies = !get("auto-reply").isEmpty()
                || (!changed.test("auto-reply") && REPLY.stream().anyMatch(key -> changed.test("auto-reply." + key)));
        settings.set("auto-reply", replies ? filled(before.path("auto-reply"), "auto-reply", REPLY, changed) : null);
        settings.set(
                "captcha",
                get("captcha.provider").isEmpty() ? null : filled(before.path("captcha"), "captcha", CAPTCHA, changed));
        settings.set(
                "akismet",
                get("akismet.key").isEmpty() ? null : filled(before.path("akismet"), "akismet", AKISMET, changed));
        ArrayNode webhooks = settings.putArray("webhooks");
        webhookRows()
                .forEach(row -> webhooks.add(
                        filled(before.path("webhooks").path(row), "webhooks[" + row + "]", WEBHOOK, changed)));
        putFields(
                settings.putObject("fields"), List.copyOf(before.path("fields").properties()), changed);
        return settings;
    }

    private static boolean hasClosed(JsonNode settings, Instant now) {
        return settings.has("closes")
                && !now.isBefore(Instant.parse(settings.path("closes").asString()));
    }

    /** Commas also separate items, except where a comma may be part of a name or of a page's address. */
    private static Stream<String> itemsOf(String list, String line) {
        return line.contains("<") || line.contains("\"")
                ? Stream.of(line)
                : Stream.of(line.split(list.equals("pages") ? "[,;]?\\s+" : "[,;\\s]+", -1));
    }

    private void putFields(ObjectNode fields, List<Map.Entry<String, JsonNode>> before, Predicate<String> changed) {
        for (int row = 0; row < rows("fields", "name"); row++) {
            String nameInput = "fields[" + row + "].name";
            String rulesInput = "fields[" + row + "].rules";
            Optional<Map.Entry<String, JsonNode>> was =
                    before.stream().skip(row).findFirst();
            String name = was.filter(any -> !changed.test(nameInput))
                    .map(Map.Entry::getKey)
                    .orElse(get(nameInput));
            if (name.isEmpty() ? !get(rulesInput).isEmpty() : fields.has(name)) {
                throw new Refused(Map.of(nameInput, List.of(name.isEmpty() ? "is required" : "is given twice")));
            }
            if (name.isEmpty()) {
                continue;
            }
            if (was.isPresent() && !changed.test(rulesInput)) {
                fields.set(name, was.get().getValue());
            } else {
                boolean asLines = inputs.getOrDefault(rulesInput, "").contains("\n")
                        || was.filter(field -> field.getValue().isArray()).isPresent();
                Predicate<String> isOneRule =
                        line -> asLines && MAY_HOLD_A_BAR.matcher(line).lookingAt();
                Stream<String> lines = get(rulesInput).lines();
                putAll(
                        fields,
                        name,
                        lines.flatMap(line -> Stream.of(line.split("\\|", isOneRule.test(line) ? 1 : -1))));
            }
        }
    }

    /** The input that a mistake under this key belongs beside. There may be none of that name. */
    public String inputOf(String key) {
        for (int row = 0; row < rows("fields", "name"); row++) {
            if (key.equals("fields." + get("fields[" + row + "].name"))) {
                return "fields[" + row + "].rules";
            }
        }
        List<Integer> webhooks = webhookRows();
        for (int i = 0; i < webhooks.size(); i++) {
            String saved = "webhooks[" + i + "]";
            if (key.startsWith(saved)) {
                return "webhooks[" + webhooks.get(i) + "]"
                        + (key.equals(saved) ? ".url" : key.substring(saved.length()));
            }
        }
        return key.isEmpty() ? "name" : key.replaceFirst("\\[\\d+]$", "");
    }

    private List<Integer> webhookRows() {
        return IntStream.range(0, rows("webhooks", "url"))
                .filter(row -> !get("webhooks[" + row + "].url").isEmpty())
                .boxed()
                .toList();
    }

    private ObjectNode filled(JsonNode before, String prefix, List<String> keys, Predicate<String> changed) {
        ObjectNode part = before instanceof ObjectNode old
                ? old.deepCopy()
                : JsonMapper.shared().createObjectNode();
        keys.stream()
                .filter(key -> changed.test(prefix + "." + key))
                .forEach(key -> part.put(key, get(prefix + "." + key)));
        return part;
    }

    private static void putAll(ObjectNode settings, String key, Stream<String> items) {
        ArrayNode list = settings.putArray(key);
        items.filter(item -> !item.isBlank()).forEach(list::add);
    }

    private static void copy(JsonNode part, String prefix, List<String> keys, Map<String, String> inputs) {
        keys.forEach(key -> inputs.put(prefix + "." + key, part.path(key).asString("")));
    }

    private static String lines(JsonNode value) {
        return value.isArray()
                ? value.valueStream().map(JsonNode::asString).collect(joining("\n"))
                : value.asString("");
    }
}
