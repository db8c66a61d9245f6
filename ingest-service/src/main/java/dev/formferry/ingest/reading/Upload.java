package dev.formferry.ingest.reading;

import dev.formferry.model.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * A file of a post, while it is still in its temporary place.
 *
 * @param list whether its input's name ended in {@code []}
 */
public record Upload(String field, boolean list, String name, String type, long size, Path content, String sha256) {
    /** Even at nine bytes a character, its header stays within the line that SMTP allows. */
    private static final int LONGEST_NAME = 90;

    private static final int LONGEST_FIELD = 200;

    /** Control characters, those that Windows forbids, and the marks that make "gpj.exe" read as "exe.jpg". */
    private static final Pattern UNSAFE =
            Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}<>:\"|?*\\x{200E}\\x{200F}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

    static Upload of(String sentField, String sentName, RawPost.FilePart part) throws IOException {
        String name = safe(sentName);
        return new Upload(
                Text.shorten(FieldCollector.nameOf(sentField), LONGEST_FIELD),
                sentField.endsWith("[]"),
                name,
                FileTypes.detect(part.content(), name),
                part.size(),
                part.content(),
                HexFormat.of().formatHex(part.sha256()));
    }

    /** The visitor's own name for it, without a folder and with nothing that could mislead a mail program. */
    static String safe(String sent) {
        String last = sent.substring(Math.max(sent.lastIndexOf('/'), sent.lastIndexOf('\\')) + 1);
        String name = UNSAFE.matcher(FieldCollector.clean(last)).replaceAll("_");
        int dot = name.lastIndexOf('.');
        String extension = dot > 0 && name.length() - dot <= 12 ? name.substring(dot) : "";
        String shortened =
                Text.shorten(name.substring(0, name.length() - extension.length()), LONGEST_NAME) + extension;
        String plain = shortened.replaceAll("^[. ]+|[. ]+$", "");
        return plain.isEmpty() ? "file" : plain;
    }
}
