package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** SparkPost runs its template engine over every mail. That can be switched off for the bodies, but not for the headers. */
final class SparkPostDriver extends ApiDriver {

    private static final Pattern BETWEEN_BRACES = Pattern.compile("(?<=\\{)(?=\\{)");
    private static final String WORD_JOINER = Character.toString(0x2060);
    private static final Map<String, Boolean> OPTIONS = Map.of(
            "perform_substitutions", false, "transactional", true, "open_tracking", false, "click_tracking", false);

    SparkPostDriver() {
        super(20 * MB);
    }

    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        List<?> recipients = parcel.recipients().stream()
                .map(recipient -> Map.of("address", Map.of("email", recipient)))
                .toList();
        Object message = Json.ascii(parcel.with(withoutTags(parcel.mail())).mime());
        Map<String, Object> content = Map.of("email_rfc822", message);
        return Json.of(Map.of(
                "options", OPTIONS, "metadata", parcel.metadata(), "recipients", recipients, "content", content));
    }

    @Override
    HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) {
        return jsonTo(address(settings, "https://api.sparkpost.com", "/api/v1/transmissions"))
                .header("Authorization", keyOf(settings));
    }

    @Override
    RelayResponse judgeSuccess(Answer answer, Parcel parcel) {
        JsonNode counted = answer.json().path("results").path("total_rejected_recipients");
        JsonNode errors = answer.json().findPath("rcpt_to_errors");
        List<Reply> refusals = refusalsIn(errors.toString(), parcel);
        int rejected = Math.max(Math.min(1, errors.size()), counted.asInt(0));
        // SparkPost may not name the recipients it rejected. Then nobody counts as reached, and a replay goes to all.
        return refusals.size() < rejected ? answer.refused(Fault.RECIPIENT) : answer.taken(parcel, refusals);
    }

    @Override
    Fault faultOf(Answer answer) {
        if (answer.says("sending domain")) {
            return Fault.SENDER;
        }
        return answer.says("valid recipient|suppress") ? Fault.RECIPIENT : answer.faultByStatus();
    }

    /**
     * Puts an invisible character between two braces, so that SparkPost sees no template tag. An address cannot take
     * that character, so an address with two braces is left out of the header; the mail's text has it too.
     */
    private static RenderedMail withoutTags(RenderedMail mail) {
        RenderedMail.Addresses all = mail.addresses();
        Mailbox replyTo = Stream.ofNullable(all.replyTo())
                .flatMap(SparkPostDriver::withoutTags)
                .findFirst()
                .orElse(null);
        List<Mailbox> to =
                all.to().stream().flatMap(SparkPostDriver::withoutTags).toList();
        return mail.with(
                parted(mail.subject()), new RenderedMail.Addresses(all.from(), to, all.cc(), all.bcc(), replyTo));
    }

    private static Stream<Mailbox> withoutTags(Mailbox mailbox) {
        String name = mailbox.name();
        return mailbox.address().contains("{{")
                ? Stream.empty()
                : Stream.of(new Mailbox(name == null ? null : parted(name), mailbox.address()));
    }

    private static String parted(String text) {
        return BETWEEN_BRACES.matcher(text).replaceAll(WORD_JOINER);
    }
}
