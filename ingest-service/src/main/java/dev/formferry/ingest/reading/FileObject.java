package dev.formferry.ingest.reading;

import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An object such as {@code {name, type, content}}, which is one file under the object's own name. */
record FileObject(Field content, EncodedFile file) {

    private static final Set<String> CONTENT = Set.of("data", "content", "contents", "base");

    /** These more often hold a link to a file that is elsewhere. */
    private static final Set<String> ADDRESS = Set.of("dataurl", "url", "src");

    /** Any other key may hold something of the visitor's, such as a caption. The metadata here is FilePond's own. */
    private static final Pattern DESCRIPTION =
            Pattern.compile("(?i)id|(file_?)?(name|size)|(file_?|mime_?|content_?)?type|encoding|lastModified(Date)?"
                    + "|metadata(\\.(crop|resize|output|colors?|filter|markup|poster)(\\..*)?)?");

    /** A single word is valid base64 too, and so is a checksum. */
    private static final Pattern LONG_AND_NOT_HEX = Pattern.compile("(?!\\p{XDigit}++$)[A-Za-z0-9+/\n]{40,}+");

    static List<FileObject> among(List<Field> fields) {
        Map<String, String> byPath = new HashMap<>();
        fields.forEach(field -> byPath.put(Text.lowerCase(FieldNames.path(field.name())), field.text()));
        return fields.stream().flatMap(field -> around(field, byPath).stream()).toList();
    }

    private static Optional<FileObject> around(Field content, Map<String, String> byPath) {
        String object = Text.lowerCase(FieldNames.parent(content.name()));
        String key = FieldNames.gist(content.name());
        if (object.isEmpty() || !(CONTENT.contains(key) || ADDRESS.contains(key))) {
            return Optional.empty();
        }
        String name = first(byPath, object, "filename", "file_name", "name");
        String type = first(byPath, object, "type", "mimetype", "mime_type", "contenttype", "content_type");
        // Otherwise the object is something else that has a picture, as a guest has a name and a photo.
        if (!isFileName(name) && !type.contains("/")) {
            return Optional.empty();
        }
        String text = content.text();
        boolean mayBeBare = CONTENT.contains(key)
                && (text.endsWith("=")
                        || LONG_AND_NOT_HEX.matcher(text).matches()
                        || first(byPath, object, "size").equals(String.valueOf(text.length() * 3L / 4)));
        return EncodedFile.of(text)
                .or(() -> EncodedFile.bare(text).filter(bare -> mayBeBare))
                .map(file -> new FileObject(content, file.describedAs(name, type)));
    }

    private static boolean isFileName(String name) {
        return name.equals("blob") || name.matches(".+\\.(?!\\d+$)\\w{1,11}");
    }

    private static String first(Map<String, String> byPath, String object, String... keys) {
        return Stream.of(keys)
                .map(key -> byPath.getOrDefault(object + "." + key, ""))
                .filter(value -> !value.isEmpty())
                .findFirst()
                .orElse("");
    }

    String path() {
        return FieldNames.parent(content.name());
    }

    /** Whether the field says nothing that the upload does not. */
    boolean isMadeOf(Field field) {
        String other = FieldNames.path(field.name());
        String key = other.startsWith(path() + ".") ? other.substring(path().length() + 1) : "";
        return field.equals(content) || DESCRIPTION.matcher(key).matches();
    }
}
