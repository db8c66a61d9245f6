package dev.formferry.worker.mail.rendering;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.text.Text;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.Fixtures;
import jakarta.mail.Header;
import jakarta.mail.Multipart;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Collections;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class AnyTextTest {
    private static final Config CONFIG =
            Configs.of("mail: {driver: inbox}\nforms: {contact: {to: owner@example.com, subject: 'From {{name}}'}}");
    private static final MimeEncoder ENCODER = new MimeEncoder(FileStore.of(CONFIG.files()));

    @Property(seed = "4", tries = 200)
    void anyTextReachesTheMailIntactAndAddsNoHeader(@ForAll("texts") String text) throws Exception {
        Submission submission = Fixtures.submission(Fixtures.ID, List.of(Field.of("name", text)), List.of());
        ByteArrayOutputStream wire = new ByteArrayOutputStream();
        RenderedMail rendered = OwnerMail.render(submission, CONFIG.forms().get("contact"), CONFIG.mail(), Links.NONE);
        ENCODER.encode(rendered, rendered.headers()).writeTo(wire);

        assertThat(wire.toString(ISO_8859_1)).endsWith("\r\n");
        assertThat(wire.toString(ISO_8859_1).split("\r\n", -1))
                .allMatch(line ->
                        line.length() <= 998 && line.chars().allMatch(c -> c == '\t' || (c >= ' ' && c < 0x7F)));
        MimeMessage mail = new MimeMessage(null, new ByteArrayInputStream(wire.toByteArray()));
        assertThat(Collections.list(mail.getAllHeaders()))
                .extracting(Header::getName)
                .containsExactlyInAnyOrder(
                        "Date",
                        "From",
                        "Reply-To",
                        "To",
                        "Message-ID",
                        "Subject",
                        "MIME-Version",
                        "Content-Type",
                        "X-Formferry-Id",
                        "References",
                        "Auto-Submitted");
        assertThat(mail.getSubject()).isEqualTo(Text.shorten(Text.oneLine("From " + text), 250));
        assertThat(mail.getReplyTo())
                .extracting(address -> ((InternetAddress) address).getAddress())
                .containsExactly("visitor@xn--bcher-kva.example");
        Multipart parts = (Multipart) mail.getContent();
        assertThat(((String) parts.getBodyPart(0).getContent()).replace("\r\n", "\n"))
                .contains("Name:\n" + text + "\n");
        assertThat((String) parts.getBodyPart(1).getContent())
                .contains(">" + Text.escapeHtml(text).replace("\n", "<br>") + "</div>");
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.oneOf(
                        Arbitraries.strings().excludeChars('\r').ofMaxLength(40),
                        Arbitraries.of(
                                "\n.\n",
                                "\nBcc: x@example.com",
                                "=?utf-8?B?aGk=?=",
                                "<b>",
                                "{{name}}",
                                "😀",
                                "Roe, \"Sam\"",
                                "\\",
                                " \n",
                                "=3D",
                                "\n------=_Part_0--\n",
                                "x".repeat(5000),
                                "é".repeat(2000)))
                .list()
                .ofMaxSize(5)
                .map(pieces -> "a" + String.join("", pieces) + "z");
    }
}
