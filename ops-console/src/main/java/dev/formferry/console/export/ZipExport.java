package dev.formferry.console.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.files.FileStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Submissions with their files, as a ZIP that can be handed to the visitor. It leaves out the owner's notes, which a visitor never sees. */
@Component
public final class ZipExport {
    private static final int LONGEST_NAME = 100;

    private final Submissions submissions;
    private final FileStore files;

    ZipExport(Submissions submissions, FileStore files) {
        this.submissions = submissions;
        this.files = files;
    }

    /** Each submission gets a folder that is named by its id. */
    public void write(Filter filter, OutputStream out) throws IOException {
        ZipOutputStream zip = new ZipOutputStream(out, UTF_8);
        submissions.forEach(filter, row -> {
            try {
                add(row, zip);
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        });
        zip.finish();
    }

    private void add(Indexed row, ZipOutputStream zip) throws IOException {
        Submission post = row.submission();
        StringBuilder text = new StringBuilder("Form: " + post.form() + "\nReceived: " + post.receivedAt() + "\n");
        post.fields()
                .forEach(field -> text.append("\n" + field.name() + ":\n"
                        + (Passwords.isIn(field) ? Passwords.HIDDEN : field.text()) + "\n"));
        List<String> names = new ArrayList<>();
        for (StoredFile file : post.files()) {
            String name = (names.size() + 1) + "-" + safe(file.name());
            names.add(name);
            text.append("\n" + file.field() + ":\n" + name + copy(file, post.id() + "/" + name, zip) + "\n");
        }
        zip.putNextEntry(new ZipEntry(post.id() + "/submission.txt"));
        zip.write(text.toString().getBytes(UTF_8));
        zip.putNextEntry(new ZipEntry(post.id() + "/submission.json"));
        zip.write(JsonMapper.shared()
                .writerWithDefaultPrettyPrinter()
                .writeValueAsBytes(SubmissionJson.forTheVisitor(row, names)));
    }

    /** Returns what to say after the file's name. Any failure but a lost file breaks the download off, so that it cannot pass for whole. */
    private String copy(StoredFile file, String entry, ZipOutputStream zip) throws IOException {
        try (InputStream content = files.open(file.key())) {
            zip.putNextEntry(new ZipEntry(entry));
            content.transferTo(zip);
            return "";
        } catch (NoSuchFileException lost) {
            return " (this file is no longer stored)";
        }
    }

    /** The visitor chose the name, so it must not lead out of the folder on any system. */
    private static String safe(String name) {
        String plain = name.replaceAll("[^\\p{L}\\p{M}\\p{N}._ -]", "_");
        int extra = Math.max(0, plain.codePointCount(0, plain.length()) - LONGEST_NAME);
        return plain.substring(plain.offsetByCodePoints(0, extra));
    }
}
