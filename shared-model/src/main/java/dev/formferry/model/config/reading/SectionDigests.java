package dev.formferry.model.config.reading;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.Default;
import dev.formferry.model.config.FormDefaults;
import dev.formferry.model.config.Inherited;
import dev.formferry.model.config.Secret;
import dev.formferry.model.config.TemplateFile;
import dev.formferry.model.text.Digests;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;

/**
 * Digests by which processes compare their settings. Secrets and whatever may rightly differ between machines have no part in them.
 * Neither have defaults, so a release that adds a setting agrees with the release before. A webhook's whole address does
 * count, since its path chooses the recipient, and a token in it is too long to be guessed from a digest.
 */
public final class SectionDigests {
    /** Logins, settings that can hold a secret or a path, and one whose default comes from the machine. */
    private static final Set<String> LEFT_OUT =
            Set.of("username", "access-key", "client-id", "properties", "command", "region", "include");

    private static final int LENGTH = 8;

    private final Scalars scalars = Scalars.sealed();
    private final Map<String, String> withOptionalVariables;

    private SectionDigests(Map<String, String> withOptionalVariables) {
        this.withOptionalVariables = withOptionalVariables;
    }

    /** By section, such as {@code mail} or {@code forms.contact}. A section that has only defaults is left out. */
    public static SortedMap<String, String> of(ConfigReader.Checked file) {
        SortedMap<String, String> digests = new TreeMap<>();
        new SectionDigests(file.withOptionalVariables())
                .spell(file.config(), "", Map.of())
                .forEach((key, text) -> digests.put(key, Digests.name(text).substring(0, LENGTH)));
        return digests;
    }

    /**
     * The settings of a record by their keys. Each entry of a map counts as a setting.
     *
     * @param outer the values that the record's settings could have inherited
     */
    private SortedMap<String, String> spell(Object settings, String path, Map<String, Object> outer) {
        SortedMap<String, String> spelled = new TreeMap<>();
        Map<String, Object> known = new HashMap<>(outer);
        for (RecordComponent component : settings.getClass().getRecordComponents()) {
            String name = Keys.spell(component.getName());
            String key = Binder.child(path, name);
            Object value = new DirectFieldAccessor(settings).getPropertyValue(component.getName());

            if (LEFT_OUT.contains(name) || component.getType() == Secret.class || component.getType() == Path.class) {
                continue;
            }
            Optional<String> written = written(key);
            if (written.isPresent()) {
                spelled.put(key, written.get());
            } else if (value != null && Keys.isGroup(component)) {
                spelled.putAll(spell(value, path, known));
            } else if (value instanceof Map<?, ?> entries) {
                entries.forEach((entry, item) -> spelled.put(key + "." + entry, text(item, key + "." + entry, known)));
            } else if (value != null
                    && !(value instanceof FormDefaults)
                    && !isUsual(component, value, outer.get(name))) {
                String text = text(value, key, known);
                if (!text.isEmpty() || Binder.isOptional(component)) {
                    spelled.put(key, text);
                }
            }
            if (value != null) {
                known.put(name, value);
            }
        }
        return spelled;
    }

    /** Empty for an empty list, and for a record of defaults. */
    private String text(Object value, String key, Map<String, Object> outer) {
        if (value instanceof Secret) {
            return "";
        }
        Optional<String> written = written(key);
        if (written.isPresent()) {
            return written.get();
        }
        if (value instanceof List<?> list) {
            return IntStream.range(0, list.size())
                    .mapToObj(n -> text(list.get(n), key + "[" + n + "]", outer) + "\n")
                    .collect(joining());
        }
        if (value instanceof TemplateFile file) {
            return file.template().source();
        }
        if (value instanceof Record && !scalars.reads(value.getClass())) {
            SortedMap<String, String> settings = spell(value, key, outer);
            return settings.isEmpty() ? "" : settings.toString();
        }
        return FormWriter.text(value);
    }

    /** A list of one can be written as its only item, whose keys then have no index. */
    private Optional<String> written(String key) {
        return Optional.ofNullable(
                withOptionalVariables.getOrDefault(key, withOptionalVariables.get(key.replace("[0].", "."))));
    }

    private boolean isUsual(RecordComponent component, Object value, @Nullable Object inherited) {
        Default usual = component.getAnnotation(Default.class);
        if (usual == null) {
            return component.isAnnotationPresent(Inherited.class) && value.equals(inherited);
        }
        Class<?> type = component.getGenericType() instanceof ParameterizedType list
                ? (Class<?>) list.getActualTypeArguments()[0]
                : component.getType();
        List<Object> defaults =
                Stream.of(usual.value()).map(text -> scalars.read(type, text)).toList();
        return defaults.equals(value instanceof List<?> ? value : List.of(value));
    }
}
