package dev.formferry.model.text;

import com.samskivert.mustache.DefaultCollector;
import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.MustacheException;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.commons.io.output.StringBuilderWriter;
import org.jspecify.annotations.Nullable;

/**
 * A Mustache template. Values are escaped before the template sees them, so even {@code {{{triple}}}} braces cannot
 * turn a visitor's text into markup. A name that is missing renders as nothing.
 */
public final class Template {
    private static final Mustache.Compiler COMPILER = Mustache.compiler()
            .escapeHTML(false)
            .defaultValue("")
            .withCollector(new EmptyTextIsNothing())
            .withLoader(name -> {
                throw new MustacheException("partials such as {{>" + name + "}} are not supported");
            });

    private static final int ROOM_FOR_VALUES = 512;

    private final String source;
    private final com.samskivert.mustache.Template compiled;

    private Template(String source) {
        this.source = source;
        this.compiled = COMPILER.compile(source);
    }

    /** @throws IllegalArgumentException for a mistake in the syntax */
    public static Template parse(String source) {
        try {
            return new Template(source);
        } catch (MustacheException mistake) {
            throw new IllegalArgumentException(mistake.getMessage(), mistake);
        } catch (IndexOutOfBoundsException emptyTag) {
            throw new IllegalArgumentException("a tag has no name: {{}}", emptyTag);
        }
    }

    public static Template builtIn(String resource) {
        return new Template(Resources.text(resource));
    }

    public String source() {
        return source;
    }

    /** @param model texts, numbers and booleans, in lists and maps */
    public String text(Map<String, ?> model) {
        return render(model);
    }

    public String html(Map<String, ?> model) {
        return html(model, Text::escapeHtml);
    }

    public String html(Map<String, ?> model, UnaryOperator<String> escape) {
        return render(escaped(model, escape));
    }

    /** The library's own writer starts tiny, and takes a lock for each piece. */
    private String render(Object model) {
        StringBuilderWriter out = new StringBuilderWriter(source.length() + ROOM_FOR_VALUES);
        compiled.execute(model, out);
        return out.toString();
    }

    private static Object escaped(Object value, UnaryOperator<String> escape) {
        if (value instanceof Map<?, ?> map) {
            return new EscapedMap(map, escape);
        }
        if (value instanceof Collection<?> list) {
            return list.stream().map(item -> escaped(item, escape)).toList();
        }
        if (value instanceof Markup markup) {
            return markup.html();
        }
        return value instanceof Boolean || value instanceof Number ? value : escape.apply(value.toString());
    }

    /**
     * A section skips an empty text as it skips an empty list. The library's own {@code emptyStringIsFalse} finds that out
     * by printing the section's value, even if that is the whole model.
     */
    private static final class EmptyTextIsNothing extends DefaultCollector {
        @Override
        public @Nullable Iterator<?> toIterator(Object value) {
            return "".equals(value) ? Collections.emptyIterator() : super.toIterator(value);
        }
    }

    /** It escapes a value when that is asked for: a template names few of those that it could. */
    private static final class EscapedMap extends AbstractMap<Object, Object> {
        private final Map<?, ?> plain;
        private final UnaryOperator<String> escape;

        EscapedMap(Map<?, ?> plain, UnaryOperator<String> escape) {
            this.plain = plain;
            this.escape = escape;
        }

        @Override
        public boolean containsKey(Object key) {
            return plain.containsKey(key);
        }

        @Override
        public @Nullable Object get(Object key) {
            Object value = plain.get(key);
            return value == null ? null : escaped(value, escape);
        }

        @Override
        public Set<Map.Entry<Object, Object>> entrySet() {
            Map<Object, Object> all = new HashMap<>();
            plain.forEach((key, item) -> all.put(key, escaped(item, escape)));
            return all.entrySet();
        }
    }

    /** HTML that another template has already made safe. */
    public record Markup(String html) {}
}
