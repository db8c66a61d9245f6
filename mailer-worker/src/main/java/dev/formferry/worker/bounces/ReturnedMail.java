package dev.formferry.worker.bounces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.text.Text;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.InternetHeaders;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a mail reports about another mail. It is read from the standard fields if there are any, and else from {@link Signs}.
 *
 * @param kind null if the mail is not a report
 * @param about null unless the report is about a mail that Formferry sent
 */
public record ReturnedMail(
        DeliveryReport.@Nullable Kind kind,
        List<String> recipients,
        String words,
        @Nullable MailReference about,
        @Nullable Instant date) {
    /** All that matters stands before the original's attachments. */
    public static final int BYTES_READ = 512 * 1024;

    private static final int LONGEST_NOTICE = 20_000;
    private static final ReturnedMail OTHER = new ReturnedMail(null, List.of(), "", null, null);
    private static final Pattern ADDRESS =
            Pattern.compile("(?<![\\w.+-])\\w[\\w.+'=-]{0,63}+@[A-Za-z0-9][\\w-]*+(?:\\.[\\w-]++)*+");
    private static final Pattern ORIGINAL = Pattern.compile(
            "(?im)^[> \\t]*+(received: (from|by|\\()|return-path:|dkim-signature:|mime-version:|x-formferry-)");
    private static final Pattern NOT_ABOUT_A_RECIPIENT =
            Pattern.compile("(?i)^\\W*+(from|sender|reply-to|message-id|references|in-reply-to)\\s*:");
    private static final Pattern STATUS_FIELD = Pattern.compile("(?im)^(?:final|original)-recipient:");
    private static final Pattern TO = Pattern.compile("(?im)^[> \\t]*+to:(.*)");
    private static final Pattern OUR_HEADER =
            Pattern.compile("(?im)^[> \\t]*+" + MailReference.HEADER + ":\\s*+(\\S++)");
    private static final Pattern OUR_MESSAGE_ID = Pattern.compile("[0-9a-z]{24}\\.(?:mail|auto-reply)(?:\\.\\d+)?@");

    /** What looks like an address in a report and is nobody's: a mail server's own, and the ids in our mail's headers. */
    private static final Pattern NO_RECIPIENT =
            Pattern.compile("(postmaster|mailer-daemon|[0-9a-z]{24}(\\.[a-z.\\d-]{4,20})?)@.*|.*\\.invalid");

    public static ReturnedMail read(byte[] bytes) {
        try {
            MailParts mail = new MailParts(bytes);
            // The owner's own mailbox holds our mails too, and a visitor may write anything in one.
            return mail.header("X-Formferry-Id").isEmpty() ? read(mail) : OTHER;
        } catch (MessagingException noMail) {
            return OTHER;
        }
    }

    public Optional<DeliveryReport> toReport(Instant now) {
        if (kind == null || about == null) {
            return Optional.empty();
        }
        // A date counts only where nothing else says which attempt is meant.
        Instant at = about.round() == 0 && date != null && date.isBefore(now) ? date : now;
        return Optional.of(new DeliveryReport(about, kind, recipients, words, at));
    }

    private static ReturnedMail read(MailParts mail) throws MessagingException {
        Matcher original = ORIGINAL.matcher(mail.notice());
        String notice = Text.shorten(
                original.find() ? mail.notice().substring(0, original.start()) : mail.notice(), LONGEST_NOTICE);
        Optional<DeliveryReport.Kind> bySigns =
                mail.isFeedback() ? Optional.of(DeliveryReport.Kind.COMPLAINT) : Signs.kindOf(mail::header, notice);
        Map<DeliveryReport.Kind, List<InternetHeaders>> statuses = new EnumMap<>(DeliveryReport.Kind.class);
        for (InternetHeaders status :
                mail.statuses().isEmpty() && bySigns.isPresent() ? looseStatuses(mail) : mail.statuses()) {
            kindOf(status)
                    .ifPresent(kind -> statuses.computeIfAbsent(kind, first -> new ArrayList<>())
                            .add(status));
        }
        // If the statuses are of several kinds, the worst kind counts.
        Optional<DeliveryReport.Kind> kind =
                statuses.keySet().stream().findFirst().or(() -> bySigns);
        if (kind.isEmpty()) {
            return OTHER;
        }
        List<InternetHeaders> fields = statuses.getOrDefault(kind.get(), List.of());
        List<String> recipients = Stream.<Supplier<Stream<String>>>of(
                        () -> addressesIn(
                                valuesOf(fields, "Final-Recipient") + " " + valuesOf(fields, "Original-Recipient")),
                        () -> addressesIn(mail.header("X-Failed-Recipients")),
                        () -> kind.get() == DeliveryReport.Kind.COMPLAINT ? Stream.empty() : namedIn(notice, mail),
                        () -> TO.matcher(mail.returned() + "\n" + mail.notice())
                                .results()
                                .limit(1)
                                .flatMap(to -> addressesIn(to.group(1))))
                .map(source -> source.get().distinct().limit(100).toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
        MailReference about = referenceIn(mail).orElse(null);
        Instant date = mail.date().orElse(null);
        return new ReturnedMail(kind.get(), recipients, wordsOf(fields, notice), about, date);
    }

    /** The fields of a standard report whose MIME is broken, or that stands in plain text. */
    private static List<InternetHeaders> looseStatuses(MailParts mail) throws MessagingException {
        List<InternetHeaders> found = new ArrayList<>();
        for (String block : mail.notice().split("\n[ \t]*+\n", -1)) {
            if (STATUS_FIELD.matcher(block).find()) {
                found.add(new InternetHeaders(new ByteArrayInputStream((block.strip() + "\n\n").getBytes(UTF_8))));
            }
        }
        return found;
    }

    private static Optional<DeliveryReport.Kind> kindOf(InternetHeaders status) {
        String action = valuesOf(List.of(status), "Action").toLowerCase(Locale.ROOT);
        if (action.matches("(fail|expired).*")) {
            return Optional.of(DeliveryReport.Kind.BOUNCE);
        }
        return action.startsWith("delay")
                ? Optional.of(DeliveryReport.Kind.DELAY)
                : Optional.of(DeliveryReport.Kind.DELIVERED)
                        .filter(kind -> action.matches("(deliver(ed|y)|relay|expand).*"));
    }

    private static Stream<String> namedIn(String notice, MailParts mail) {
        Set<String> parties =
                addressesIn(mail.header("From") + " " + mail.header("To")).collect(toSet());
        return notice.lines()
                .filter(line -> !NOT_ABOUT_A_RECIPIENT.matcher(line).find())
                .flatMap(ReturnedMail::addressesIn)
                .filter(address -> !parties.contains(address)
                        && !NO_RECIPIENT.matcher(address).matches());
    }

    private static String wordsOf(List<InternetHeaders> fields, String notice) {
        String diagnosis = valuesOf(fields, "Diagnostic-Code").replaceFirst("(?i)^[\\w-]+;\\s*", "");
        if (!diagnosis.isEmpty()) {
            return diagnosis;
        }
        Matcher refusal = Signs.REFUSAL.matcher(notice);
        String said = refusal.find()
                ? notice.substring(refusal.start()).split("\n[ \t]*+\n", 2)[0]
                : valuesOf(fields, "Status") + " " + notice;
        return Text.shorten(said.replaceAll("\\s++", " ").strip(), 500);
    }

    private static Optional<MailReference> referenceIn(MailParts mail) {
        String text = mail.returned() + "\n" + mail.notice() + "\n" + mail.raw();
        return Stream.concat(
                        OUR_HEADER.matcher(text).results().map(header -> header.group(1)),
                        OUR_MESSAGE_ID.matcher(text).results().map(MatchResult::group))
                .findFirst()
                .flatMap(MailReference::findIn);
    }

    private static String valuesOf(List<InternetHeaders> fields, String name) {
        return fields.stream()
                .flatMap(status -> Stream.ofNullable(status.getHeader(name, " ")))
                .map(value -> value.replaceAll("\\s++", " ").strip())
                .distinct()
                .collect(joining(" "));
    }

    private static Stream<String> addressesIn(String text) {
        return ADDRESS.matcher(text).results().map(address -> address.group().toLowerCase(Locale.ROOT));
    }
}
