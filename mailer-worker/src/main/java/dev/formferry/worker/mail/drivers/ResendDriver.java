package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.files.DurableFiles;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.text.Digests;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.http.HttpRequest;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

final class ResendDriver extends ApiDriver {

    ResendDriver() {
        super(40 * MB);
    }

    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        RenderedMail mail = parcel.mail();
        RenderedMail.Addresses addresses = parcel.listed();
        Map<String, Object> body = new HashMap<>(Map.of(
                "from",
                spell(addresses.from()),
                "subject",
                mail.subject(),
                "text",
                mail.text(),
                "html",
                mail.html(),
                "headers",
                parcel.headers(),
                "tags",
                List.of(Map.of(
                        "name", MailReference.TAG, "value", parcel.reference().token())),
                "attachments",
                mail.attachments().stream()
                        .map(file -> Map.of(
                                "filename",
                                file.name(),
                                "content_type",
                                file.type(),
                                "content",
                                Json.base64(file, parcel.encoder())))
                        .toList()));
        Map.of("to", addresses.to(), "cc", addresses.cc(), "bcc", addresses.bcc())
                .forEach((name, list) ->
                        body.put(name, list.stream().map(ApiDriver::spell).toList()));
        Optional.ofNullable(addresses.replyTo()).ifPresent(visitor -> body.put("reply_to", visitor.address()));
        body.values().removeIf(List.of()::equals);
        return Json.of(body);
    }

    /**
     * The key is a digest of the request. So a retry is known as one, a mended template is no conflict, and a replay, whose
     * reference differs, is no repeat.
     */
    @Override
    HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) throws IOException {
        MessageDigest digest = Digests.sha256();
        try (InputStream in = new DigestInputStream(body.open(), digest)) {
            in.transferTo(OutputStream.nullOutputStream());
        }
        return jsonTo(address(settings, "https://api.resend.com", "/emails"))
                .header("Authorization", "Bearer " + keyOf(settings))
                .header("Idempotency-Key", HexFormat.of().formatHex(digest.digest()));
    }

    @Override
    RelayResponse judgeRefusal(Answer answer) {
        if (answer.status() == 409) {
            return answer.refused(Fault.TEMPORARY);
        }
        if (answer.says("invalid_from_address|`from`|not verified|testing emails")) {
            return answer.refused(Fault.SENDER);
        }
        if (answer.says("invalid_attachment")) {
            return answer.refused(Fault.CONTENT);
        }
        if (answer.says("api.key")) {
            return answer.refused(Fault.RELAY);
        }
        return answer.says("invalid `(to|b?cc)`") ? answer.refused(Fault.RECIPIENT) : answer.refused();
    }
}
