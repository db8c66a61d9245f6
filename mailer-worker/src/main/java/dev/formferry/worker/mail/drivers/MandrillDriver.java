package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.storage.files.DurableFiles;
import java.net.http.HttpRequest;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Mailchimp's transactional mail. It answers 200, with a status for each recipient. */
final class MandrillDriver extends ApiDriver {

    MandrillDriver() {
        super(25 * MB);
    }

    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        String metadata = JsonMapper.shared().writeValueAsString(parcel.metadata());
        Object message = Json.ascii(parcel.mime(Map.of("X-MC-Metadata", metadata, "X-MC-PreserveRecipients", "true")));
        return Json.of(Map.of("key", keyOf(settings), "to", parcel.recipients(), "raw_message", message));
    }

    @Override
    HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) {
        return jsonTo(address(settings, "https://mandrillapp.com/api/1.0", "/messages/send-raw"));
    }

    @Override
    RelayResponse judgeSuccess(Answer answer, Parcel parcel) {
        if (answer.json().path("status").asString("").equals("error")) {
            return answer.refused(faultOf(answer));
        }
        Stream<JsonNode> statuses = answer.json().valueStream();
        return answer.taken(
                parcel, statuses.flatMap(status -> refusal(status).stream()).toList());
    }

    @Override
    Fault faultOf(Answer answer) {
        // Mandrill also answers 500 to an invalid request.
        return answer.says("ValidationError") ? Fault.UNKNOWN : answer.faultByStatus();
    }

    private static Optional<Reply> refusal(JsonNode recipient) {
        String status = recipient.path("status").asString("");
        String reason = recipient
                .path(status.equals("queued") ? "queued_reason" : "reject_reason")
                .asString("");
        // Such a mail counts as not accepted and is sent again, so it can arrive twice.
        boolean stuck = status.equals("queued") && reason.matches(".*(exhausted|limit|quota|paused|suspended).*");
        if (!stuck && !status.matches("rejected|invalid")) {
            return Optional.empty();
        }
        Fault fault = switch (reason) {
            case "unsigned", "invalid-sender", "recipient-domain-mismatch" -> Fault.SENDER;
            case "soft-bounce" -> Fault.TEMPORARY;
            case "test-mode-limit" -> Fault.RELAY;
            default -> stuck ? Fault.RELAY : Fault.RECIPIENT;
        };
        String address = recipient.path("email").asString("");
        return Optional.of(Reply.of(fault, ("HTTP 200 " + status + " " + reason).strip(), address));
    }
}
