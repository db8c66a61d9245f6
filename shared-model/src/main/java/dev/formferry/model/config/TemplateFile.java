package dev.formferry.model.config;

import dev.formferry.model.text.Template;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A template that the configuration names by its path, or gives by its text.
 *
 * @param path null for one that is given by its text
 */
public record TemplateFile(@Nullable Path path, Template template) {
    /** Tells a template's text from the name of its file. */
    public static boolean isText(String value) {
        return value.contains("\n") || value.contains("<") || value.contains("{{");
    }

    /** The value of a setting that gives this text, and that cannot be taken for the name of a file. */
    public static String asValue(String text) {
        return isText(text) ? text : text + "\n";
    }
}
