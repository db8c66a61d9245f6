package dev.formferry.model.config.reading;

import dev.formferry.model.Problem;
import dev.formferry.model.text.TextFiles;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * The environment variables, read with the conventions of Docker Compose and Kubernetes.
 *
 * @param filesRead is told of each file from which a value is read
 */
public record Variables(Map<String, String> environment, Consumer<Path> filesRead) {

    /** For a service named formferry, Kubernetes sets FORMFERRY_PORT to such an address in every pod. */
    private static final Pattern SERVICE_LINK = Pattern.compile("(tcp|udp|sctp)://\\S+:\\d+");

    public Variables(Map<String, String> environment) {
        this(environment, file -> {});
    }

    /**
     * The variable's value, or else the content of the file that {@code NAME_FILE} names. Empty counts as unset, which is
     * how Compose passes an unset variable on.
     *
     * @throws Problem if that file cannot be read or is empty
     */
    public Optional<String> get(String name) {
        return own(name).or(() -> own(name + "_FILE").map(file -> contentOf(name + "_FILE", Path.of(file))));
    }

    private Optional<String> own(String name) {
        return Optional.ofNullable(environment.get(name))
                .filter(value -> !value.isEmpty())
                .filter(value ->
                        !name.endsWith("_PORT") || !SERVICE_LINK.matcher(value).matches());
    }

    private String contentOf(String variable, Path file) {
        filesRead.accept(file);
        String content;
        try {
            content = TextFiles.read(file).replaceFirst("\n\\z", "");
        } catch (Problem unreadable) {
            throw new Problem(variable + " names a file that cannot be used. " + unreadable.getMessage(), unreadable);
        }
        if (content.isEmpty()) {
            throw new Problem(variable + " names the file " + file + ", which is empty.");
        }
        return content;
    }
}
