package dev.formferry.ingest.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.config.FormContent;
import dev.formferry.model.fields.ScriptSlips;
import dev.formferry.model.records.Field;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns one raw post into fields and uploads, for the form that it is addressed to. */
final class Decoder {
    static final String CHARSET_FIELD = "_charset_";

    private final FormContent form;
    private final @Nullable Charset declared;
    private final boolean isJson;
    private boolean isMobirise;
    private boolean guessed;

    Decoder(RawPost raw, FormContent form) {
        this.form = form;
        this.isJson = raw.json != null;
        if (isJson) {
            declared = raw.charset;
        } else {
            Charset named = raw.charset != null
                    ? raw.charset
                    : raw.ascii(CHARSET_FIELD).flatMap(Charsets::named).orElse(null);
            // Percent-escapes and part headers are never in UTF-16; browsers send such pages' forms as UTF-8.
            declared = named != null && named.name().startsWith("UTF-") ? UTF_8 : named;
        }
    }

    /**
     * Returns the fields and removes their text from the raw post, which stays in memory for as long as its files are
     * needed.
     *
     * @param uploads gains the files that are among the fields
     */
    List<Field> takeFields(RawPost raw, List<Upload> uploads) throws IOException {
        byte[] json = raw.json;
        raw.json = null;
        List<Field> fields =
                json == null ? fieldsOf(raw.parts) : JsonFields.read(json, declared, this::guess, this::wantsInteger);
        raw.parts.clear();
        isMobirise = isJson && Mobirise.hasSent(fields);
        if (isMobirise) {
            fields = Mobirise.unwrap(fields, form);
        }
        if (form.takesFiles()) {
            fields = new EncodedFiles(raw, form, uploads).takeFrom(fields);
        }
        requireFitting(fields, raw);
        return fields.stream().map(field -> Mending.mend(field, form)).toList();
    }

    private boolean wantsInteger(String name) {
        return form.rules(name).has("integer") || form.itemRules(name).has("integer");
    }

    private void requireFitting(List<Field> fields, RawPost raw) {
        if (raw.spooled.hasUnopenedRun() || !Limits.fit(fields)) {
            boolean becauseOfAFile = !form.takesFiles()
                    && fields.stream().flatMap(field -> field.values().stream()).anyMatch(ScriptSlips::isFileAsText);
            throw becauseOfAFile ? Limits.noFiles() : Limits.tooMuchText();
        }
    }

    List<Field> fieldsOf(List<RawPost.Part> parts) {
        FieldCollector fields = new FieldCollector();
        for (RawPost.Part part : parts) {
            String name = text(part.name(), declared);
            String value = text(part.value(), part.charset() != null ? part.charset() : declared);
            // These encodings cannot tell one ticked box from one value.
            boolean list = form.isList(name);
            if (!list && !name.contains("[]") && form.rules(name).has("boolean", "accepted", "accepted_if")) {
                // Frameworks put a hidden "no" before a checkbox, which sends nothing unless it is ticked.
                fields.forget(name);
            }
            fields.add(name, value, list);
        }
        return fields.fields();
    }

    List<Upload> uploads(RawPost raw) throws IOException {
        List<Upload> uploads = new ArrayList<>();
        for (RawPost.FilePart file : raw.files) {
            String field = text(file.name(), declared);
            String name = text(file.fileName(), declared);
            uploads.add(Upload.of(field, name, file.content(), Upload.Source.FILE_INPUT, form));
        }
        return uploads;
    }

    /** The result is valid only after the fields and the uploads have been read. */
    Encoding encoding() {
        return new Encoding(
                isJson, isMobirise, Optional.of(form.charset()).filter(charset -> guessed && !form.namesItsCharset()));
    }

    private String text(byte[] bytes, @Nullable Charset charset) {
        return Charsets.decode(bytes, charset, this::guess);
    }

    private Charset guess() {
        guessed = true;
        return form.charset();
    }

    /**
     * How a post was written down.
     *
     * @param guessedCharset the charset that was assumed for some text, though neither the post nor the form named it
     */
    record Encoding(boolean json, boolean mobirise, Optional<Charset> guessedCharset) {

        static final Encoding NONE = new Encoding(false, false, Optional.empty());
    }
}
