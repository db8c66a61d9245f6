package dev.formferry.worker.mail;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.formferry.model.files.FileStore;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.text.Mailbox;
import dev.formferry.worker.smtp.OutgoingMail;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Encodes a letter. Jakarta Mail encodes the header values. The frame around them is written here, since the library
 * sends a body through several locked streams one byte at a time, which cost more than all the rest of a delivery.
 */
final class Mime {
    private static final String CHARSET = "UTF-8";
    private static final DateTimeFormatter DATE = DateTimeFormatter.ofPattern(
                    "EEE, d MMM uuuu HH:mm:ss Z", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    /** "=_" occurs neither in quoted-printable nor in base64, so no content can hold a boundary. */
    private static final String READABLE = "=_formferry-text";

    private static final String WHOLE = "=_formferry-files";

    /** Whole lines of base64. */
    private static final int FILE_CHUNK = 57 * 512;

    private Mime() {}

    /** Attachments are streamed from the file store while the mail is written. */
    static OutgoingMail encode(Letter letter, List<String> recipients, FileStore files) {
        boolean attaches = !letter.attachments().isEmpty();
        StringBuilder mail = new StringBuilder(4096);
        addHeaders(letter, mail);
        if (attaches) {
            mail.append(opening("mixed", WHOLE)).append("--" + WHOLE + "\r\n");
        }
        mail.append(opening("alternative", READABLE));
        addText("plain", letter.text(), mail);
        addText("html", letter.html(), mail);
        byte[] readable = mail.append("--" + READABLE + "--\r\n").toString().getBytes(US_ASCII);
        return new OutgoingMail(
                letter.addresses().from().address(),
                recipients,
                letter.attachments().stream().mapToLong(StoredFile::size).sum(),
                out -> {
                    out.write(readable);
                    for (StoredFile file : letter.attachments()) {
                        attach(file, files, out);
                    }
                    if (attaches) {
                        out.write(("--" + WHOLE + "--\r\n").getBytes(US_ASCII));
                    }
                });
    }

    private static void addHeaders(Letter letter, StringBuilder mail) {
        Letter.Addresses addresses = letter.addresses();
        String id = letter.submission().id();
        mail.append("Date: ")
                .append(DATE.format(letter.submission().receivedAt()))
                .append("\r\n");
        addAddresses("From: ", List.of(addresses.from()), mail);
        addAddresses("Reply-To: ", Stream.ofNullable(addresses.replyTo()).toList(), mail);
        addAddresses("To: ", addresses.to(), mail);
        addAddresses("Cc: ", addresses.cc(), mail);
        mail.append("Subject: ").append(HeaderValues.text(letter.subject(), "Subject: ".length()));
        // The same on every attempt and under every configuration, so that a mailbox can drop a repeat.
        mail.append("\r\nMessage-ID: <")
                .append(id)
                .append('.')
                .append(letter.destination().name())
                .append("@formferry.invalid>");
        mail.append("\r\nX-Formferry-Id: ").append(id);
        mail.append("\r\nAuto-Submitted: ")
                .append(letter.destination().equals(Destination.AUTO_REPLY) ? "auto-replied" : "auto-generated");
        mail.append("\r\nMIME-Version: 1.0\r\n");
    }

    private static void addAddresses(String header, List<Mailbox> mailboxes, StringBuilder mail) {
        if (!mailboxes.isEmpty()) {
            mail.append(header)
                    .append(HeaderValues.addresses(mailboxes, header.length()))
                    .append("\r\n");
        }
    }

    private static String opening(String kind, String boundary) {
        return "Content-Type: multipart/" + kind + "; boundary=\"" + boundary + "\"\r\n\r\n";
    }

    private static void addText(String subtype, String text, StringBuilder mail) {
        mail.append("--" + READABLE + "\r\nContent-Type: text/")
                .append(subtype)
                .append("; charset=" + CHARSET + "\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n");
        mail.append(QuotedPrintable.encode(text)).append("\r\n");
    }

    private static void attach(StoredFile file, FileStore files, OutputStream out) throws IOException {
        // These two types may not be sent in base64, and only base64 keeps every byte.
        String type = file.type().startsWith("message/") || file.type().startsWith("multipart/")
                ? "application/octet-stream"
                : file.type();
        out.write(("--" + WHOLE + "\r\nContent-Type: " + type
                        + "\r\nContent-Transfer-Encoding: base64\r\nContent-Disposition: "
                        + HeaderValues.attachment(file.name()) + "\r\n\r\n")
                .getBytes(US_ASCII));
        try (InputStream content = fromStore(() -> files.open(file.key()))) {
            Reading<byte[]> nextChunk = () -> content.readNBytes(FILE_CHUNK);
            for (byte[] chunk = fromStore(nextChunk); chunk.length > 0; chunk = fromStore(nextChunk)) {
                out.write(Base64.getMimeEncoder().encode(chunk));
                out.write(new byte[] {'\r', '\n'});
            }
        }
        out.write(new byte[] {'\r', '\n'});
    }

    private interface Reading<T> {
        T get() throws IOException;
    }

    private static <T> T fromStore(Reading<T> reading) {
        try {
            return reading.get();
        } catch (IOException failure) {
            throw new OutgoingMail.ContentFailure(failure);
        }
    }
}
