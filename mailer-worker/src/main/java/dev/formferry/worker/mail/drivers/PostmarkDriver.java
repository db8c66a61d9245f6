package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Postmark answers most failures with 422 and an error code of its own. */
final class PostmarkDriver extends ApiDriver {

    PostmarkDriver() {
        super(10 * MB);
    }

    @Override
    public List<Parcel> batchesOf(Parcel parcel) {
        return Batches.withoutEnvelope(parcel);
    }

    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        RenderedMail mail = parcel.mail();
        RenderedMail.Addresses addresses = parcel.listed();
        List<?> headers = parcel.headers().entrySet().stream()
                .map(header -> Map.of("Name", header.getKey(), "Value", header.getValue()))
                .toList();
        List<?> files = mail.attachments().stream()
                .map(file ->
                        Map.of("Name", file.name(), "ContentType", file.type(), "Content", Json.base64(file, parcel)))
                .toList();
        Map<String, Object> body = new HashMap<>();
        body.put("From", spell(addresses.from()));
        body.put("To", String.join(", ", spell(addresses.to())));
        body.put("Cc", String.join(", ", spell(addresses.cc())));
        body.put("Bcc", String.join(", ", spell(addresses.bcc())));
        body.put("Subject", mail.subject());
        body.put("TextBody", mail.text());
        body.put("HtmlBody", mail.html());
        body.put("Metadata", parcel.metadata());
        body.put("Headers", headers);
        body.put("Attachments", files);
        Optional.ofNullable(addresses.replyTo()).ifPresent(visitor -> body.put("ReplyTo", visitor.address()));
        body.values().removeIf(""::equals);
        return Json.of(body);
    }

    @Override
    HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) {
        return jsonTo(address(settings, "https://api.postmarkapp.com", "/email"))
                .header("X-Postmark-Server-Token", keyOf(settings));
    }

    @Override
    RelayResponse judgeSuccess(Answer answer, Parcel parcel) {
        if (codeOf(answer) != 0) {
            return answer.refused(faultOf(answer));
        }
        // Postmark skips inactive recipients, and says so only in the message's text.
        String message = answer.json().path("Message").asString("");
        return answer.taken(parcel, message.contains("inactive") ? refusalsIn(message, parcel) : List.of());
    }

    @Override
    Fault faultOf(Answer answer) {
        return switch (codeOf(answer)) {
            case 10, 405, 413, 1235, 1236 -> Fault.RELAY;
            // With 412 an account that awaits approval may still write to its own domain.
            case 400, 401, 412 -> Fault.SENDER;
            case 406 -> Fault.RECIPIENT;
            case 411 -> Fault.CONTENT;
            default -> answer.says("'(To|Cc|Bcc)'") ? Fault.RECIPIENT : answer.faultByStatus();
        };
    }

    private static int codeOf(Answer answer) {
        return answer.json().path("ErrorCode").asInt(0);
    }
}
