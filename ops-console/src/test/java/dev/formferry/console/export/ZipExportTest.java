package dev.formferry.console.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.TestInstallation;
import dev.formferry.console.changes.InboxWork;
import dev.formferry.console.index.AddressSearch;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.files.FileStore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ZipExportTest {
    @TempDir
    Path folder;

    @Test
    void aPersonGetsTheirFieldsAndFilesAndNoNoteOrOtherPersonsPost() throws IOException {
        try (TestInstallation here = new TestInstallation(folder, "contact: {to: a@example.com}")) {
            here.upload("stored", false);
            Submission own = here.post(
                    "contact",
                    "robin@visitor.example",
                    new StoredFile("cv", "../..\\Åsa:cv.txt", "text/plain", 7, "stored"),
                    new StoredFile("photo", "me.png", "image/png", 1, "lost"));
            here.post("contact", "not-robin@visitor.example");
            here.one.get(InboxWork.class).addNote(own.id(), "Rude on the phone", "admin");
            Filter filter =
                    here.one.get(AddressSearch.class).narrow(Filter.text(""), Map.of("email", "Robin@visitor.example"));

            ByteArrayOutputStream out = new ByteArrayOutputStream();
            new ZipExport(here.one.get(Submissions.class), here.one.get(FileStore.class)).write(filter, out);

            Map<String, String> entries = new HashMap<>();
            try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(out.toByteArray()))) {
                for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                    entries.put(entry.getName().replace(own.id(), "ID"), new String(zip.readAllBytes(), UTF_8));
                }
            }
            assertThat(entries)
                    .containsOnlyKeys("ID/submission.txt", "ID/submission.json", "ID/1-.._.._Åsa_cv.txt")
                    .containsEntry("ID/1-.._.._Åsa_cv.txt", "private");
            assertThat(entries.get("ID/submission.txt"))
                    .contains("robin@visitor.example", "2-me.png (this file is no longer stored)");
            assertThat(entries.toString()).doesNotContain("Rude");
        }
    }
}
