package dev.formferry.worker.mail.rendering;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FileSettings;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.testing.Configs;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.Fixtures;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MimeEncoderTest {
    private static final StoredFile FILE = new StoredFile("cv", "Résumé 日本.eml", "message/rfc822", 9, "key");

    @TempDir
    Path folder;

    @Test
    void theMessageIdIsTheOneThatTheFirstReleaseGave() throws Exception {
        MimeMessage message = encode(List.of());

        assertThat(message.getMessageID()).isEqualTo("<1ma5ddeqxwcx5fejbkvmkef8.mail@formferry.invalid>");
        assertThat(message.getSentDate().toInstant()).isEqualTo(Instant.EPOCH);
        assertThat(message.getHeader("Bcc")).isNull();
    }

    @Test
    void theTextAndTheHtmlAreWholeWithAndWithoutFiles() throws Exception {
        Files.writeString(folder.resolve("key"), "a file");
        Multipart alone = (Multipart) encode(List.of()).getContent();
        Multipart beside = (Multipart)
                ((Multipart) encode(List.of(FILE)).getContent()).getBodyPart(0).getContent();

        for (Multipart parts : List.of(alone, beside)) {
            assertThat(parts.getContentType()).startsWith("multipart/alternative");
            assertThat(parts.getCount()).isEqualTo(2);
            assertThat(parts.getBodyPart(0).getContentType()).isEqualTo("text/plain; charset=UTF-8");
            assertThat((String) parts.getBodyPart(0).getContent())
                    .startsWith("Contact: new submission\r\n")
                    .endsWith("Reference " + Fixtures.ID + "\r\n");
            assertThat(parts.getBodyPart(1).getContentType()).isEqualTo("text/html;charset=UTF-8");
            assertThat((String) parts.getBodyPart(1).getContent())
                    .startsWith("<!doctype html>")
                    .endsWith("</html>\r\n");
        }
    }

    @Test
    void aFileKeepsItsNameAndEveryByte() throws Exception {
        Files.writeString(folder.resolve("key"), "bare\nends\r");

        Multipart parts = (Multipart) encode(List.of(FILE)).getContent();

        assertThat(parts.getBodyPart(0).getContentType()).startsWith("multipart/alternative");
        assertThat(parts.getBodyPart(1).getFileName()).isEqualTo(FILE.name());
        assertThat(parts.getBodyPart(1).getInputStream()).hasBinaryContent("bare\nends\r".getBytes(UTF_8));
    }

    @Test
    void aFileThatCannotBeOpenedOrReadIsNotTakenForABrokenConnection() throws IOException {
        assertThatThrownBy(() -> encode(List.of(FILE))).isInstanceOf(MimeEncoder.ContentFailure.class);
        Files.createDirectory(folder.resolve("key"));
        assertThatThrownBy(() -> encode(List.of(FILE))).isInstanceOf(MimeEncoder.ContentFailure.class);
    }

    private MimeMessage encode(List<StoredFile> files) throws Exception {
        Config config = Configs.of("mail: {driver: inbox}\nforms: {contact: {to: a@example.com, bcc: b@example.com}}");
        RenderedMail mail = OwnerMail.render(
                Fixtures.submission(Fixtures.ID, List.of(), files),
                config.forms().get("contact"),
                config.mail(),
                Links.NONE);
        ByteArrayOutputStream wire = new ByteArrayOutputStream();
        new MimeEncoder(FileStore.of(new FileSettings(folder, null)))
                .encode(mail, mail.headers())
                .writeTo(wire);
        return new MimeMessage(null, new ByteArrayInputStream(wire.toByteArray()));
    }
}
