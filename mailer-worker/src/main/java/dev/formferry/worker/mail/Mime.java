package dev.formferry.worker.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.files.FileStore;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.text.Mailbox;
import dev.formferry.worker.smtp.OutgoingMail;
import jakarta.activation.DataHandler;
import jakarta.activation.DataSource;
import jakarta.mail.Address;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.ParameterList;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UnsupportedEncodingException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Encodes a letter. Attachments are streamed from the file store while the mail is written. */
final class Mime {
    private static final jakarta.mail.Session SESSION;
    private static final String CHARSET = "UTF-8";
    private static final DateTimeFormatter DATE = DateTimeFormatter.RFC_1123_DATE_TIME.withZone(ZoneOffset.UTC);

    static {
        // Without it Jakarta Mail searches the class path again for every MIME part.
        System.setProperty("jakarta.mail.util.StreamProvider", "org.eclipse.angus.mail.util.MailStreamProvider");
        SESSION = jakarta.mail.Session.getInstance(new Properties());
    }

    private Mime() {}

    static OutgoingMail encode(Letter letter, List<String> recipients, FileStore files) {
        try {
            MimeMessage message = new Identified(letter);
            addHeaders(message, letter);
            message.setContent(body(letter, files));
            message.saveChanges();
            long attached =
                    letter.attachments().stream().mapToLong(StoredFile::size).sum();
            return new OutgoingMail(
                    letter.addresses().from().address(), recipients, attached, out -> write(message, out));
        } catch (MessagingException | UnsupportedEncodingException impossible) {
            throw new IllegalStateException("The mail cannot be encoded", impossible);
        }
    }

    private static void addHeaders(MimeMessage message, Letter letter)
            throws MessagingException, UnsupportedEncodingException {
        Letter.Addresses addresses = letter.addresses();
        message.setHeader("Date", DATE.format(letter.submission().receivedAt()).replace("GMT", "+0000"));
        message.setFrom(encode(List.of(addresses.from()))[0]);
        message.setRecipients(Message.RecipientType.TO, encode(addresses.to()));
        message.setRecipients(Message.RecipientType.CC, encode(addresses.cc()));
        message.setReplyTo(encode(Stream.ofNullable(addresses.replyTo()).toList()));
        if (letter.subject().contains("=?")) {
            message.setHeader("Subject", encodeLiterally(letter.subject()));
        } else {
            message.setSubject(letter.subject(), CHARSET);
        }
        message.setHeader("X-Formferry-Id", letter.submission().id());
        message.setHeader(
                "Auto-Submitted",
                letter.destination().equals(Destination.AUTO_REPLY) ? "auto-replied" : "auto-generated");
    }

    /** The library leaves ASCII alone, so text that looks like an encoded word would be decoded by the reader. */
    private static String encodeLiterally(String text) {
        return Pattern.compile(".{1,10}", Pattern.DOTALL)
                .matcher(text)
                .results()
                .map(piece -> "=?UTF-8?B?"
                        + Base64.getEncoder().encodeToString(piece.group().getBytes(UTF_8)) + "?=")
                .collect(joining("\r\n "));
    }

    private static Address[] encode(List<Mailbox> mailboxes) throws UnsupportedEncodingException {
        Address[] addresses = new Address[mailboxes.size()];
        for (int i = 0; i < addresses.length; i++) {
            addresses[i] = new InternetAddress(
                    mailboxes.get(i).address(), mailboxes.get(i).name(), CHARSET);
        }
        return addresses;
    }

    private static Multipart body(Letter letter, FileStore files) throws MessagingException {
        MimeMultipart alternatives =
                new MimeMultipart("alternative", text("plain", letter.text()), text("html", letter.html()));
        if (letter.attachments().isEmpty()) {
            return alternatives;
        }
        MimeBodyPart readable = new MimeBodyPart();
        readable.setContent(alternatives);
        MimeMultipart mixed = new MimeMultipart(readable);
        for (StoredFile file : letter.attachments()) {
            mixed.addBodyPart(attachment(file, files));
        }
        return mixed;
    }

    /** Quoted-printable, so that a line of any length and any character passes every relay. */
    private static MimeBodyPart text(String subtype, String text) throws MessagingException {
        return part(
                new jakarta.mail.util.ByteArrayDataSource(text.getBytes(UTF_8), "text/" + subtype + "; charset=UTF-8"),
                "quoted-printable");
    }

    private static MimeBodyPart attachment(StoredFile file, FileStore files) throws MessagingException {
        MimeBodyPart part = part(new Attachment(file, files), "base64");
        ParameterList name = new ParameterList();
        name.set("filename", file.name(), CHARSET);
        part.setHeader(
                "Content-Disposition", new jakarta.mail.internet.ContentDisposition("attachment", name).toString());
        return part;
    }

    private static MimeBodyPart part(DataSource content, String encoding) throws MessagingException {
        MimeBodyPart part = new MimeBodyPart();
        part.setDataHandler(new DataHandler(content));
        part.setHeader("Content-Type", content.getContentType());
        part.setHeader("Content-Transfer-Encoding", encoding);
        return part;
    }

    private static void write(MimeMessage message, OutputStream out) throws IOException {
        try {
            message.writeTo(out);
        } catch (MessagingException impossible) {
            throw new IllegalStateException("The mail cannot be written", impossible);
        }
    }

    /** Has the same Message-ID on every attempt and under every configuration, so a mailbox can drop a repeat. */
    private static final class Identified extends MimeMessage {
        private final String messageId;

        Identified(Letter letter) {
            super(SESSION);
            messageId = "<" + letter.submission().id() + "." + letter.destination() + "@formferry.invalid>";
        }

        @Override
        protected void updateMessageID() throws MessagingException {
            setHeader("Message-ID", messageId);
        }
    }
}
