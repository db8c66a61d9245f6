package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.files.DurableFiles;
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
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

final class ResendDriver extends ApiDriver {

    /** Resend lists these extensions as banned without saying how it refuses them, so such files are never sent to it. */
    private static final Set<String> BANNED_EXTENSIONS = Set.of("""
            adp app asp bas bat cer chm cmd com cpl crt csh der exe fxp gadget hlp hta inf ins isp its js jse ksh lib lnk
            mad maf mag mam maq mar mas mat mau mav maw mda mdb mde mdt mdw mdz msc msh msh1 msh1xml msh2 msh2xml mshxml
            msi msp mst ops pcd pif plg prf prg ps1 ps1xml ps2 ps2xml psc1 psc2 reg scf scr sct shb shs sys tmp url
            vb vbe vbs vps vsmacros vss vst vsw vxd ws wsc wsf wsh xnk""".split("\\s+"));

    ResendDriver() {
        super(40 * MB);
    }

    @Override
    public List<Parcel> batchesOf(Parcel parcel) {
        return Batches.withoutEnvelope(parcel);
    }

    @Override
    public RelayResponse send(Parcel parcel, MailSettings settings) {
        return parcel.mail().attachments().stream()
                .map(file -> file.name().toLowerCase(Locale.ROOT))
                .filter(name -> name.contains("."))
                .map(name -> name.substring(name.lastIndexOf('.') + 1))
                .filter(BANNED_EXTENSIONS::contains)
                .findFirst()
                .map(banned -> RelayResponse.refused(Fault.CONTENT, "resend takes no ." + banned + " file"))
                .orElseGet(() -> super.send(parcel, settings));
    }

    /** Resend is left to tell a file's type from its name: where the two disagree, it drops the mail without a word. */
    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        RenderedMail mail = parcel.mail();
        RenderedMail.Addresses addresses = parcel.listed();
        String token = parcel.reference().token();
        List<?> files = mail.attachments().stream()
                .map(file -> Map.of("filename", file.name(), "content", Json.base64(file, parcel)))
                .toList();
        Map<String, Object> body = new HashMap<>();
        body.put("from", spell(addresses.from()));
        body.put("to", spell(addresses.to()));
        body.put("cc", spell(addresses.cc()));
        body.put("bcc", spell(addresses.bcc()));
        body.put("subject", mail.subject());
        body.put("text", mail.text());
        body.put("html", mail.html());
        body.put("headers", parcel.headers());
        body.put("tags", List.of(Map.of("name", MailReference.TAG, "value", token)));
        body.put("attachments", files);
        Optional.ofNullable(addresses.replyTo()).ifPresent(visitor -> body.put("reply_to", visitor.address()));
        body.values().removeIf(List.of()::equals);
        return Json.of(body);
    }

    /**
     * The idempotency key is a digest of the request. So Resend recognises a retry, a corrected template causes no conflict,
     * and a replay, whose reference differs, is not dropped as a repeat.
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
    Fault faultOf(Answer answer) {
        if (answer.status() == 409) {
            return Fault.TEMPORARY;
        }
        if (answer.says("invalid_from_address|`from`|not verified|testing emails")) {
            return Fault.SENDER;
        }
        if (answer.says("invalid_attachment")) {
            return Fault.CONTENT;
        }
        if (answer.says("api.key")) {
            return Fault.RELAY;
        }
        return answer.says("invalid `(to|b?cc)`") ? Fault.RECIPIENT : answer.faultByStatus();
    }
}
