package dev.formferry.ingest.rules;

import dev.formferry.ingest.reading.FileTypes;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** What an upload must be, judged by its content. */
final class FileRules {
    /** Not SVG, which can hold scripts. HEIC is what phones take. */
    private static final Set<String> IMAGES = Set.of(
            "image/jpeg",
            "image/png",
            "image/gif",
            "image/bmp",
            "image/webp",
            "image/avif",
            "image/heic",
            "image/heif");

    private FileRules() {}

    static Rule file() {
        return ofType(type -> true, "The :attribute field must be a file.", Map.of());
    }

    static Rule image() {
        return ofType(IMAGES::contains, "The :attribute field must be an image.", Map.of());
    }

    static Rule mimes(List<String> written) {
        List<String> extensions = written.stream()
                .map(extension -> extension.toLowerCase(Locale.ROOT))
                .toList();
        for (String extension : extensions) {
            if (!extension.matches("[a-z0-9]+") || !FileTypes.isKnownExtension(extension)) {
                throw new IllegalArgumentException(
                        "takes extensions such as pdf,png, and does not know \"" + extension + "\"");
            }
        }
        return ofType(
                type -> extensions.stream().anyMatch(extension -> FileTypes.goesBy(type, extension)),
                "The :attribute field must be a file of type :values.",
                Map.of("values", String.join(", ", extensions)));
    }

    private static Rule ofType(Predicate<String> allowed, String message, Map<String, String> placeholders) {
        return Rule.of(
                subject -> subject.value() instanceof Value.Attached file
                        && allowed.test(file.upload().type()),
                message,
                placeholders);
    }
}
