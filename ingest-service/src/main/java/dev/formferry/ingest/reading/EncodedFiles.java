package dev.formferry.ingest.reading;

import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.records.Field;
import dev.formferry.model.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.json.JsonMapper;

/** Makes uploads of the files that signature pads, FilePond, SurveyJS and their like send as base64 among the fields. */
final class EncodedFiles {

    /** If a field has one of these rules, the form's owner wants its value as text and not as a file. */
    private static final String[] TEXT_RULES = {"string", "regex", "starts_with", "url"};

    private static final Pattern JSON_WITH_A_FILE = Pattern.compile(";base64,|\"(data|contents?|base64)\"\\s*+:");

    /** Each JSON value is parsed separately, which would be costly for a post with a thousand such values. */
    private static final int JSON_VALUES_PER_FILE = 3;

    private static final int LONGEST_NAME = 200;

    private static final int DIGITS_AT_ONCE = 64 * 1024;

    private final RawPost raw;

    private final FormContent form;

    private final List<Upload> uploads;

    private int jsonValues;

    /** @param uploads the post's uploads so far. The files that are found are added to this list */
    EncodedFiles(RawPost raw, FormContent form, List<Upload> uploads) {
        this.raw = raw;
        this.form = form;
        this.uploads = uploads;
    }

    /** Returns what is left of the fields. */
    List<Field> takeFrom(List<Field> fields) throws IOException {
        FieldCollector rest = new FieldCollector();
        for (Field field : withoutFileObjects(fields)) {
            boolean asText = field.name().length() > LONGEST_NAME || wantsText(field.name());
            if (asText || field.values().isEmpty()) {
                rest.add(field);
                continue;
            }
            for (String value : field.values()) {
                takeFrom(field, value, rest);
            }
        }
        return rest.fields();
    }

    private void takeFrom(Field field, String value, FieldCollector rest) throws IOException {
        Optional<EncodedFile> file = EncodedFile.of(value);
        if (file.isPresent()) {
            if (countsCharacters(field.name())) {
                rest.add(field.name(), value, field.list());
            } else {
                upload(field.name(), field.list(), file.get());
            }
            return;
        }
        int before = uploads.size();
        List<Field> inner = takeFrom(jsonIn(field.name(), value));
        boolean wasJson = uploads.size() > before;
        if (wasJson && (inner.isEmpty() || !hasRulesForText(field.name()))) {
            inner.forEach(rest::add);
            return;
        }
        rest.add(
                field.name(), wasJson ? asJson(field, inner) : withoutEmbeddedFiles(field.name(), value), field.list());
        uploads.subList(before, uploads.size()).replaceAll(Upload::withinAValue);
    }

    /** The answers beside a file, together again as the one value that their field's rules expect. */
    private static String asJson(Field whole, List<Field> parts) {
        Map<String, Object> byKey = new LinkedHashMap<>();
        Field.asMap(parts)
                .forEach((name, value) -> byKey.put(
                        name.substring(Math.min(name.length(), whole.name().length() + 1)), value));
        return JsonMapper.shared().writeValueAsString(byKey);
    }

    /** FilePond writes an object into its input, and a whole survey may be sent in one field. */
    private List<Field> jsonIn(String name, String value) {
        boolean worthParsing = (value.startsWith("{") || value.startsWith("["))
                && JSON_WITH_A_FILE.matcher(value).find()
                && ++jsonValues <= JSON_VALUES_PER_FILE * form.uploadCount();
        return worthParsing ? JsonFields.within(name, value) : List.of();
    }

    private List<Field> withoutFileObjects(List<Field> fields) throws IOException {
        List<Field> rest = new ArrayList<>(fields);
        for (FileObject object : FileObject.among(fields)) {
            if (!wantsText(object.content().name())) {
                upload(object.path(), false, object.file());
                rest.removeIf(object::isMadeOf);
            }
        }
        return rest;
    }

    /** Turns each data URL in the text into an upload, and puts the file's name in its place. */
    private String withoutEmbeddedFiles(String field, String text) throws IOException {
        Matcher url = EncodedFile.EMBEDDED.matcher(text);
        StringBuilder rest = new StringBuilder();
        while (url.find()) {
            url.appendReplacement(rest, Matcher.quoteReplacement(upload(field, false, EncodedFile.of(url))));
        }
        return url.appendTail(rest).toString();
    }

    private boolean hasRulesForText(String field) {
        return form.ruleKey(field).isPresent()
                && !form.rules(field).wantFile()
                && !form.itemRules(field).wantFile();
    }

    /** Owners detect a blank signature by its length in characters. For a file, the same rule would count kilobytes. */
    private boolean countsCharacters(String field) {
        return hasRulesForText(field)
                && !form.isList(field)
                && form.rules(field).has("min", "size", "between");
    }

    private boolean wantsText(String field) {
        return form.rules(field).has(TEXT_RULES) || form.itemRules(field).has(TEXT_RULES);
    }

    /** Returns the upload's name. Empty content makes no upload, since a signature pad sends that when nobody has drawn. */
    private String upload(String field, boolean list, EncodedFile file) throws IOException {
        if (file.digits().isEmpty()) {
            return "";
        }
        if (uploads.size() == Limits.FILES) {
            throw Limits.tooManyFiles(form.uploadCount());
        }
        RawPost.Content content = raw.keep(file.claimedType(), out -> decode(field, file, out));
        String name = file.name().isEmpty() ? nameFor(field) : file.name();
        Upload upload = Upload.of(list ? field + "[]" : field, name, content, Upload.Source.VALUE, form);
        uploads.add(upload);
        return upload.name();
    }

    /** Names a file after its field, with a number from the second file on. */
    private String nameFor(String field) {
        String path = FieldNames.path(FieldNames.unnumbered(field));
        String name = path.substring(path.lastIndexOf('.') + 1);
        long earlier = uploads.stream()
                .filter(upload -> upload.name().startsWith(name))
                .count();
        return earlier == 0 ? name : name + "-" + (earlier + 1);
    }

    private void decode(String field, EncodedFile file, OutputStream out) throws IOException {
        try (InputStream digits = raw.spooled.open(file.digits())) {
            byte[] piece = digits.readNBytes(DIGITS_AT_ONCE);
            while (piece.length > 0) {
                out.write(Base64.getDecoder().decode(piece));
                piece = digits.readNBytes(DIGITS_AT_ONCE);
            }
        } catch (IllegalArgumentException malformed) {
            throw Refusal.unreadable(
                    "The file in the field " + Text.shorten(field, 60) + " is cut off, or is not valid base64.");
        }
    }
}
