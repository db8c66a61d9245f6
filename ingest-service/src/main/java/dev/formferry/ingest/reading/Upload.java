package dev.formferry.ingest.reading;

import dev.formferry.model.config.FormContent;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A file of a post, while it is still in its temporary place.
 *
 * @param list whether its input's name ended in {@code []}, and its rules do not ask for a single file
 */
public record Upload(
        String field, boolean list, String name, String type, long size, Path content, String sha256, Source source) {

    public enum Source {
        FILE_INPUT,

        /** A field's whole value, as base64. */
        VALUE,

        /** A piece of a field's value, as a picture is of a message. The rest stays that field's value. */
        WITHIN_A_VALUE
    }

    /** Even at nine bytes a character, the attachment's header stays within the line length that SMTP allows. */
    private static final int LONGEST_NAME = 90;

    private static final int LONGEST_FIELD = 200;

    /** Control characters, those that Windows forbids, and the marks that make "gpj.exe" read as "exe.jpg". */
    private static final Pattern UNSAFE =
            Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}<>:\"|?*\\x{200E}\\x{200F}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

    private static final Pattern EXTENSION = Pattern.compile(".\\.([A-Za-z0-9]{1,11})$");

    /** Many programs keep their own formats in one of these, each under an extension of its own. */
    private static final Pattern CONTAINER = Pattern.compile("text/.*|application/(zip|gzip|xml|json)");

    /**
     * The types for which a missing extension is added. Programs and scripts are left out, since an extension would
     * make them runnable and make relays refuse the mail.
     */
    private static final Pattern DOCUMENT = Pattern.compile(
            "(image|audio|video)/.*|text/(plain|csv|calendar|x-vcard)|application/(pdf|rtf|zip|gzip|xml|json|msword|vnd\\.ms-(excel|powerpoint)|vnd\\.(openxmlformats|oasis).*)");

    static Upload of(String sentField, String sentName, RawPost.Content content, Source source, FormContent form)
            throws IOException {
        String field = Text.shorten(FieldCollector.nameOf(sentField), LONGEST_FIELD);
        String input = inputOf(field, form);
        String name = safe(sentName);
        String extension = extensionOf(name);
        boolean named = FileTypes.isKnownExtension(extension);
        // A script's blob has no name, but it has a type.
        String type =
                FileTypes.detect(content.file(), named ? name : name + FileTypes.extensionOf(content.claimedType()));
        boolean wouldNotOpen = !named
                && DOCUMENT.matcher(type).matches()
                && (extension.matches("\\d*") || !CONTAINER.matcher(type).matches());
        return new Upload(
                input,
                sentField.endsWith("[]") && !takesOneFile(input, form),
                wouldNotOpen ? name + FileTypes.extensionOf(type) : name,
                type,
                content.size(),
                content.file(),
                HexFormat.of().formatHex(content.sha256()),
                source);
    }

    Upload withinAValue() {
        return new Upload(field, list, name, type, size, content, sha256, Source.WITHIN_A_VALUE);
    }

    /** Scripts send the files of the input {@code cv} as {@code cv.0} or {@code cv[0]}, even if there is only one. */
    private static String inputOf(String field, FormContent form) {
        String unnumbered = FieldNames.unnumbered(field);
        return takesOneFile(unnumbered, form) && form.ruleKey(field).isEmpty() ? unnumbered : field;
    }

    private static boolean takesOneFile(String input, FormContent form) {
        return form.rules(input).wantFile() && !form.isList(input);
    }

    private static String extensionOf(String name) {
        Matcher found = EXTENSION.matcher(name);
        return found.find() ? found.group(1) : "";
    }

    /** The visitor's file name, without a folder and with nothing that could mislead a mail program. */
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
