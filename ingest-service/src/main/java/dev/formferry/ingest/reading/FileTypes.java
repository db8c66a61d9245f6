package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.mime.MediaType;
import org.apache.tika.mime.MimeType;
import org.apache.tika.mime.MimeTypeException;
import org.apache.tika.mime.MimeTypes;

/** Tells a file's media type from its content. The name only picks among types whose content looks alike. */
public final class FileTypes {
    private static final MimeTypes TYPES = MimeTypes.getDefaultMimeTypes();
    private static final int ZIP_DIRECTORY = 256 * 1024;
    private static final String OFFICE = "application/vnd.openxmlformats-officedocument.";
    private static final Map<String, String> OFFICE_FOLDERS = Map.of(
            "word", OFFICE + "wordprocessingml.document",
            "xl", OFFICE + "spreadsheetml.sheet",
            "ppt", OFFICE + "presentationml.presentation");

    /** An entry in a zip's list. A document's main part may have any name: Word Online's is document2.xml. */
    private static final Pattern OFFICE_PART =
            Pattern.compile("(?s)PK\\x01\\x02.{42}/?(word|xl|ppt)[/\\\\]\\w{1,40}\\.xml");

    private static final Set<String> OLD_OFFICE = Set.of(
            "application/msword",
            "application/vnd.ms-excel",
            "application/vnd.ms-powerpoint",
            "application/vnd.ms-outlook");

    /** Types that share a container, so that the first bytes may show either. */
    private static final List<Set<String>> ALIKE =
            List.of(Set.of("video/mp4", "video/quicktime", "video/x-m4v"), Set.of("image/heic", "image/heif"));

    /** Where Tika's first choice is one that few programs know. */
    private static final Map<String, String> USUAL_EXTENSIONS =
            Map.of("audio/mpeg", ".mp3", "audio/mp4", ".m4a", "video/quicktime", ".mov", MimeTypes.OCTET_STREAM, "");

    private FileTypes() {}

    static String detect(Path file, String name) throws IOException {
        String content;
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            String detected = TYPES.detect(in, new Metadata()).getBaseType().toString();
            content = detected.equals(MimeTypes.OCTET_STREAM) && isLegacyText(in.readNBytes(4096))
                    ? MimeTypes.PLAIN_TEXT
                    : detected;
        }
        String named = byName(name);
        return switch (content) {
            case "application/zip", "application/x-tika-ooxml" -> insideZip(file);
            case "application/x-tika-msoffice" -> OLD_OFFICE.contains(named) ? named : content;
            case "application/x-matroska" -> isWebm(file) ? "video/webm" : content;
            case "text/plain" ->
                (named.startsWith("text/") && !named.equals("text/html")) || named.equals("application/json")
                        ? named
                        : content;
            default -> content;
        };
    }

    public static boolean isKnownExtension(String extension) {
        return !byName("file." + extension).equals(MimeTypes.OCTET_STREAM);
    }

    /** Whether files of this type go by this extension. */
    public static boolean goesBy(String type, String extension) {
        String usual = byName("file." + extension);
        try {
            return passesFor(type, usual)
                    || (!type.equals(MimeTypes.PLAIN_TEXT)
                            && TYPES.forName(type).getExtensions().contains("." + extension));
        } catch (MimeTypeException unknown) {
            return false;
        }
    }

    private static String byName(String name) {
        String extension = name.substring(Math.max(0, name.lastIndexOf('.'))).toLowerCase(Locale.ROOT);
        Metadata named = new Metadata();
        named.set("resourceName", "file" + extension.replaceAll("[^a-z0-9.]", "_"));
        try {
            return TYPES.detect(null, named).toString();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** What browsers record. Its header names it. */
    private static boolean isWebm(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(64), ISO_8859_1).contains("webm");
        }
    }

    /** With its dot, or empty. */
    static String extensionOf(String type) {
        try {
            MimeType known = TYPES.getRegisteredMimeType(type);
            return known == null ? "" : USUAL_EXTENSIONS.getOrDefault(known.getName(), known.getExtension());
        } catch (MimeTypeException malformed) {
            return "";
        }
    }

    /** Tika knows text only if it is UTF-8 or nearly all ASCII, which a Russian or Japanese CSV from Excel is not. */
    private static boolean isLegacyText(byte[] start) {
        return start.length > 0
                && IntStream.range(0, start.length)
                        .allMatch(i -> start[i] < 0 || start[i] >= ' ' || Character.isWhitespace(start[i]));
    }

    /** Looks for names in the list of entries at the file's end. {@code ZipFile} would allocate whatever that list claims. */
    private static String insideZip(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(Math.max(0, Files.size(file) - ZIP_DIRECTORY));
            String end = new String(in.readAllBytes(), ISO_8859_1);
            // The last, since a zip that is stored in this one has a list too.
            return OFFICE_PART
                    .matcher(end)
                    .results()
                    .reduce((earlier, later) -> later)
                    .map(part -> OFFICE_FOLDERS.get(part.group(1)))
                    .orElse("application/zip");
        }
    }

    /** @param wanted a media type under any of its names, or a family such as {@code image/*} */
    public static boolean isOfType(String type, String wanted) {
        if (wanted.endsWith("/*")) {
            return type.startsWith(wanted.substring(0, wanted.length() - 1));
        }
        String usual =
                TYPES.getMediaTypeRegistry().normalize(MediaType.parse(wanted)).toString();
        return passesFor(type, usual);
    }

    private static boolean passesFor(String type, String usual) {
        return type.equals(usual)
                || ALIKE.stream().anyMatch(alike -> alike.contains(type) && alike.contains(usual))
                || (usual.equals("text/plain") && type.equals("text/csv"));
    }
}
