package dev.formferry.ingest.rules;

import dev.formferry.ingest.reading.FileTypes;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.model.text.Text;
import java.util.List;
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

    static final Rule FILE = ofFile(file -> true, "file", List.of());
    static final Rule IMAGE = ofFile(file -> IMAGES.contains(file.type()), "image", List.of());

    private FileRules() {}

    static Rule mimes(List<String> written) {
        List<String> extensions = lowerCase(written);
        for (String extension : extensions) {
            if (!extension.matches("[a-z0-9]+") || !FileTypes.isKnownExtension(extension)) {
                throw new IllegalArgumentException(
                        "takes extensions such as pdf,png, and does not know \"" + extension + "\"");
            }
        }
        Predicate<Upload> fits = file -> extensions.stream().anyMatch(one -> FileTypes.goesBy(file.type(), one));
        return ofFile(fits, "mimes", extensions);
    }

    static Rule mimeTypes(List<String> written) {
        List<String> types = lowerCase(written);
        if (!types.stream().allMatch(type -> type.matches("[a-z]+/([\\w.+-]+|\\*)"))) {
            throw new IllegalArgumentException("takes media types such as application/pdf,image/*");
        }
        return ofFile(file -> types.stream().anyMatch(type -> FileTypes.isOfType(file.type(), type)), "mimes", types);
    }

    /** The one rule that goes by the name. */
    static Rule extensions(List<String> written) {
        List<String> extensions = lowerCase(written).stream()
                .map(extension -> extension.replaceFirst("^\\.", ""))
                .toList();
        Predicate<Upload> fits = file ->
                extensions.stream().anyMatch(one -> Text.lowerCase(file.name()).endsWith("." + one));
        return ofFile(fits, "extensions", extensions);
    }

    private static List<String> lowerCase(List<String> written) {
        return written.stream().map(Text::lowerCase).toList();
    }

    private static Rule ofFile(Predicate<Upload> allowed, String message, List<String> values) {
        return Rule.of(
                subject -> subject.value() instanceof Value.Attached file && allowed.test(file.upload()),
                message,
                Map.of("values", String.join(", ", values)));
    }
}
