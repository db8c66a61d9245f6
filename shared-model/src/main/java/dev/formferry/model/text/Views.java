package dev.formferry.model.text;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Renders {@link View}s. A component that is null shows as nothing, and one that is a view shows as its own template. An
 * enum is asked for its constant, as in {@code {{#kind.text}}}.
 */
public final class Views {
    private static final Map<String, Template> TEMPLATES = new ConcurrentHashMap<>();

    private Views() {}

    public static String html(Record view) {
        return render(view, Map.of());
    }

    public static String html(Record view, Record frame) {
        return render(view, valuesOf(frame, Map.of()));
    }

    /** Shows a view with an owner's template in place of its own. */
    public static String html(Template own, Record view, Record frame) {
        return render(own, view, valuesOf(frame, Map.of()));
    }

    private static String render(Record view, Map<String, Object> frame) {
        String resource =
                requireNonNull(view.getClass().getAnnotation(View.class)).value();
        return render(TEMPLATES.computeIfAbsent(resource, Template::builtIn), view, frame);
    }

    private static String render(Template template, Record view, Map<String, Object> frame) {
        Map<String, Object> values = valuesOf(view, frame);
        frame.forEach(values::putIfAbsent);
        return template.html(values);
    }

    private static Map<String, Object> valuesOf(Record record, Map<String, Object> frame) {
        Map<String, Object> values = new HashMap<>();
        ReflectionUtils.doWithLocalFields(record.getClass(), field -> {
            ReflectionUtils.makeAccessible(field);
            values.put(field.getName(), plain(field.get(record), frame));
        });
        return values;
    }

    private static Object plain(@Nullable Object value, Map<String, Object> frame) {
        if (value instanceof List<?> list) {
            return list.stream().map(item -> plain(item, frame)).toList();
        }
        if (value instanceof Enum<?> constant) {
            return Map.of(constant.name().toLowerCase(Locale.ROOT), true);
        }
        if (value instanceof Record record && !(value instanceof Template.Markup)) {
            return record.getClass().isAnnotationPresent(View.class)
                    ? new Template.Markup(render(record, frame))
                    : valuesOf(record, frame);
        }
        return requireNonNullElse(value, "");
    }
}
