package dev.formferry.worker.bounces;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Text;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.Part;
import jakarta.mail.internet.InternetHeaders;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.MimeUtility;
import jakarta.mail.util.ByteArrayDataSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.eclipse.angus.mail.dsn.DeliveryStatus;
import org.jspecify.annotations.Nullable;

/** A returned mail taken apart. Many are malformed or cut off, so whatever cannot be parsed is kept as text. */
final class MailParts {
    private static final int DEEPEST = 6;
    private static final Pattern CHARSET = Pattern.compile("(?i)charset=\"?([a-z][\\w-]*)");

    private final MimeMessage message;
    private final String raw;
    private final StringBuilder notice = new StringBuilder();
    private final StringBuilder returned = new StringBuilder();
    private final List<InternetHeaders> statuses = new ArrayList<>();
    private boolean feedback;

    MailParts(byte[] bytes) throws MessagingException {
        this.raw = new String(bytes, ISO_8859_1).replace("\r\n", "\n");
        this.message = new MimeMessage(null, new ByteArrayInputStream(bytes));
        read(message, 0, false);
    }

    /** Returns the header decoded and on one line, or an empty string if the mail has no such header. */
    String header(String name) {
        try {
            return decode(message.getHeader(name, ", "));
        } catch (MessagingException impossible) {
            return "";
        }
    }

    static String decode(@Nullable String header) {
        String value = Text.shorten(MimeUtility.unfold(requireNonNullElse(header, "")), 4000);
        try {
            return MimeUtility.decodeText(value);
        } catch (UnsupportedEncodingException unknown) {
            return value;
        }
    }

    Optional<Instant> date() {
        try {
            return Optional.ofNullable(message.getSentDate()).map(Date::toInstant);
        } catch (MessagingException malformed) {
            return Optional.empty();
        }
    }

    /** The text of the report itself, which may end with a copy of the original mail. */
    String notice() {
        return notice.toString();
    }

    /** The original mail or its headers, if the report has them as a separate MIME part. */
    String returned() {
        return returned.toString();
    }

    String raw() {
        return raw;
    }

    /** The fields for each recipient of a standard report. */
    List<InternetHeaders> statuses() {
        return statuses;
    }

    boolean isFeedback() {
        return feedback;
    }

    private void read(Part part, int depth, boolean alternative) {
        try {
            String type = part.getContentType().toLowerCase(Locale.ROOT);
            if (type.startsWith("multipart/") && depth < DEEPEST) {
                Multipart parts =
                        new MimeMultipart(new ByteArrayDataSource(part.getInputStream(), part.getContentType()));
                for (int i = 0; i < parts.getCount(); i++) {
                    read(parts.getBodyPart(i), depth + 1, i > 0 && type.startsWith("multipart/alternative"));
                }
            } else if (type.matches("(?s)message/(global-)?delivery-status.*")) {
                readStatus(part);
            } else if (type.startsWith("message/feedback-report")) {
                feedback = true;
            } else if (type.startsWith("message/") || type.startsWith("text/rfc822")) {
                returned.append(textOf(part)).append('\n');
            } else if (type.startsWith("text/html") && !alternative) {
                String withBreaks = textOf(part).replaceAll("(?i)<(br|/p|/div)[^<>]{0,20}>", "\n");
                notice.append(withBreaks.replaceAll("<[^<>@]{0,500}>", " ")).append('\n');
            } else if (!type.matches("(?s)(text/html|image/|application/).*")) {
                notice.append(textOf(part)).append('\n');
            }
        } catch (MessagingException | IOException | RuntimeException malformed) {
            if (depth == 0) {
                notice.append(raw.substring(raw.indexOf("\n\n") + 1));
            }
        }
    }

    private void readStatus(Part part) throws MessagingException, IOException {
        DeliveryStatus status =
                new DeliveryStatus(new ByteArrayInputStream((textOf(part).strip() + "\n").getBytes(UTF_8)));
        // Some servers leave out the blank line after the fields about the whole mail.
        statuses.add(status.getMessageDSN());
        IntStream.range(0, status.getRecipientDSNCount())
                .mapToObj(status::getRecipientDSN)
                .forEach(statuses::add);
    }

    private static String textOf(Part part) throws MessagingException, IOException {
        Matcher named = CHARSET.matcher(part.getContentType());
        Charset charset = named.find() && Charset.isSupported(named.group(1)) ? Charset.forName(named.group(1)) : UTF_8;
        return new String(part.getInputStream().readAllBytes(), charset).replace("\r\n", "\n");
    }
}
