package dev.formferry.worker.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.text.Mailbox;
import jakarta.mail.Address;
import jakarta.mail.internet.ContentDisposition;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeUtility;
import jakarta.mail.internet.ParameterList;
import java.io.UnsupportedEncodingException;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/** Text as the value of a mail header: ASCII, and folded. {@code used} is how much of the line the header's name takes. */
final class HeaderValues {
    private static final String CHARSET = "UTF-8";
    private static final Pattern PIECE = Pattern.compile(".{1,10}", Pattern.DOTALL);

    static {
        // Without it Jakarta Mail searches the class path again for every encoder.
        System.setProperty("jakarta.mail.util.StreamProvider", "org.eclipse.angus.mail.util.MailStreamProvider");
    }

    private HeaderValues() {}

    static String text(String text, int used) {
        if (text.contains("=?")) {
            // The library leaves ASCII alone, so text that looks like an encoded word would be decoded by the reader.
            return PIECE.matcher(text)
                    .results()
                    .map(piece -> "=?UTF-8?B?"
                            + Base64.getEncoder().encodeToString(piece.group().getBytes(UTF_8)) + "?=")
                    .collect(joining("\r\n "));
        }
        try {
            return MimeUtility.fold(used, MimeUtility.encodeText(text, CHARSET, null));
        } catch (UnsupportedEncodingException impossible) {
            throw new AssertionError(impossible);
        }
    }

    static String addresses(List<Mailbox> mailboxes, int used) {
        Address[] addresses = new Address[mailboxes.size()];
        try {
            for (int i = 0; i < addresses.length; i++) {
                addresses[i] = new InternetAddress(
                        mailboxes.get(i).address(), mailboxes.get(i).name(), CHARSET);
            }
        } catch (UnsupportedEncodingException impossible) {
            throw new AssertionError(impossible);
        }
        return InternetAddress.toString(addresses, used);
    }

    static String attachment(String fileName) {
        ParameterList name = new ParameterList();
        name.set("filename", fileName, CHARSET);
        return new ContentDisposition("attachment", name).toString();
    }
}
