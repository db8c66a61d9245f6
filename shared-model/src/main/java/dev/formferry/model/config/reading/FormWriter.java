package dev.formferry.model.config.reading;

import dev.formferry.model.config.ByteSize;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.Default;
import dev.formferry.model.config.FieldRules;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Limit;
import dev.formferry.model.config.Rate;
import dev.formferry.model.config.Secret;
import dev.formferry.model.config.TemplateFile;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.springframework.beans.DirectFieldAccessor;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Writes a form's settings under the configuration's keys, secrets included. Default values are left out.
 *
 * @param templatesAsText whether a template is given by its text even if it has a file
 */
public record FormWriter(Config file, boolean templatesAsText) {
    public FormWriter(Config file) {
        this(file, false);
    }

    private static final Map<String, Long> SIZES = Map.of("KiB", 1L << 10, "MiB", 1L << 20);
    private static final Map<String, Long> TIMES =
            Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    /** The stored {@link #digest}s depend on this order. Keys that are not named here come last. */
    private static final List<String> ORDER = List.of("""
            time-zone language title to cc bcc from reply-field routes auto-reply webhooks store-only retention subject
            templates auth origins redirect success-message closed-message button hosted enabled closes charset honeypot
            blocked rate-limit captcha uploads upload-limit upload-count strict fields labels messages viewers spam-filter
            pages keep-ip akismet spam-link auto-submitted""".split("\\s+"));

    public ObjectNode write(FormSettings form) {
        Map<String, Object> unordered = settingsOf(form);
        Map<String, Object> ordered = new LinkedHashMap<>();
        ORDER.stream().filter(unordered::containsKey).forEach(key -> ordered.put(key, unordered.get(key)));
        ordered.putAll(unordered);
        return JsonMapper.shared().valueToTree(ordered);
    }

    /** Equal for equal settings. A template counts by its file's name, since its folder may differ from machine to machine. */
    public String digest(FormSettings form) {
        ObjectNode settings = write(form);
        for (JsonNode section : List.of(settings.path("templates"), settings.path("auto-reply"))) {
            for (String key : List.of("text", "html", "thanks", "error")) {
                if (section instanceof ObjectNode files
                        && files.has(key)
                        && !TemplateFile.isText(files.path(key).asString())) {
                    Path template = Path.of(files.path(key).asString());
                    files.put(key, String.valueOf(template.getFileName()));
                }
            }
        }
        return Digests.name(settings.toString());
    }

    public static String yaml(String name, JsonNode settings) {
        return yaml(JsonMapper.shared().valueToTree(Map.of("forms", Map.of(name, settings))));
    }

    public static String yaml(JsonNode file) {
        DumperOptions options = new DumperOptions();
        options.setDefaultFlowStyle(DumperOptions.FlowStyle.BLOCK);
        options.setSplitLines(false);
        return new Yaml(options).dump(JsonMapper.shared().convertValue(file, Object.class));
    }

    private Map<String, Object> settingsOf(Object settings) {
        Map<String, Object> written = new LinkedHashMap<>();
        for (RecordComponent component : settings.getClass().getRecordComponents()) {
            // Reads the field directly, since some accessors fill in a setting that was left out.
            Object value = new DirectFieldAccessor(settings).getPropertyValue(component.getName());
            if (value != null && Keys.isGroup(component)) {
                written.putAll(settingsOf(value));
            } else if (value != null && !isUsual(component, value)) {
                written.put(Keys.spell(component.getName()), spell(value));
            }
        }
        return written;
    }

    private boolean isUsual(RecordComponent component, Object value) {
        Default usual = component.getAnnotation(Default.class);
        if (usual != null) {
            return value.equals(Scalars.sealed().read(component.getType(), usual.value()[0]));
        }
        return value.equals(file.timeZone())
                || value.equals(file.language())
                || (!Binder.isOptional(component)
                        && List.of(List.of(), Map.of()).contains(spell(value)));
    }

    private Object spell(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(this::spell).toList();
        }
        if (value instanceof Map<?, ?> map) {
            Map<Object, Object> spelled = new LinkedHashMap<>();
            map.forEach((key, item) -> spelled.put(key, spell(item)));
            return spelled;
        }
        if (value instanceof FieldRules field
                && field.rules().stream().anyMatch(rule -> rule.argument().contains("|"))) {
            return spell(field.rules().stream().map(FieldRules.Rule::toString).toList());
        }
        if (value instanceof TemplateFile template && templatesAsText) {
            return Scalars.escape(TemplateFile.asValue(template.template().source()));
        }
        if (value instanceof Limit limit) {
            return limit.limits() ? (Object) limit.most() : "none";
        }
        if (value instanceof Boolean || value instanceof Number) {
            return value;
        }
        return value instanceof Record && !Scalars.sealed().reads(value.getClass())
                ? settingsOf(value)
                : Scalars.escape(text(value));
    }

    static String text(Object value) {
        if (value instanceof Mailbox box) {
            return box.name() == null ? box.address() : '"' + box.name() + "\" <" + box.address() + ">";
        }
        if (value instanceof Rate rate) {
            return rate.limits() ? rate.count() + "/" + text(rate.period()) : "none";
        }
        if (value instanceof Duration time) {
            return inLargestUnit(time.toMillis(), TIMES);
        }
        if (value instanceof ByteSize size) {
            return inLargestUnit(size.bytes(), SIZES);
        }
        if (value instanceof Enum<?> choice) {
            return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
        if (value instanceof TemplateFile template) {
            return Objects.toString(template.path(), template.template().source());
        }
        if (value instanceof Template template) {
            return template.source();
        }
        if (value instanceof Language language) {
            return language.tag();
        }
        return value instanceof Secret secret ? secret.value() : value.toString();
    }

    private static String inLargestUnit(long amount, Map<String, Long> units) {
        return units.entrySet().stream()
                .filter(unit -> amount % unit.getValue() == 0)
                .max(Map.Entry.comparingByValue())
                .map(unit -> amount / unit.getValue() + unit.getKey())
                .orElseThrow();
    }
}
