package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.MailReference;
import dev.formferry.storage.files.DurableFiles;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.util.Base64;

final class MailgunDriver extends ApiDriver {

    /** This text cannot occur in an encoded mail: the mail's own boundaries differ, and quoted-printable never has "=_". */
    private static final String BOUNDARY = "=_formferry_request";

    MailgunDriver() {
        super(25 * MB);
    }

    @Override
    DurableFiles.Content body(Parcel parcel, MailSettings settings) {
        String token = parcel.reference().token();
        return out -> {
            for (String recipient : parcel.recipients()) {
                out.write((part("name=\"to\"") + recipient + "\r\n").getBytes(UTF_8));
            }
            out.write((part("name=\"v:" + MailReference.TAG + "\"") + token + "\r\n").getBytes(UTF_8));
            out.write(part("name=\"message\"; filename=\"message.eml\"\r\nContent-Type: application/octet-stream")
                    .getBytes(UTF_8));
            parcel.mime().writeTo(out);
            out.write(("\r\n--" + BOUNDARY + "--\r\n").getBytes(UTF_8));
        };
    }

    @Override
    HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) {
        String domain = requireNonNullElse(
                settings.domain(), parcel.mail().addresses().from().domain());
        String path = "/v3/" + URLEncoder.encode(domain, UTF_8) + "/messages.mime";
        String login = Base64.getEncoder().encodeToString(("api:" + keyOf(settings)).getBytes(UTF_8));
        return HttpRequest.newBuilder(address(settings, "https://api.mailgun.net", path))
                .header("Content-Type", "multipart/form-data; boundary=\"" + BOUNDARY + "\"")
                .header("Authorization", "Basic " + login);
    }

    /** At a path that is not its API's, Mailgun answers 200 with a greeting and sends nothing. */
    @Override
    RelayResponse judgeSuccess(Answer answer, Parcel parcel) {
        return answer.says("Mailgun Magnificent API")
                ? RelayResponse.refused(Fault.RELAY, answer.quote() + "; check the relay's api-url and domain")
                : super.judgeSuccess(answer, parcel);
    }

    @Override
    Fault faultOf(Answer answer) {
        if (answer.says("\\bto'? parameter")) {
            return Fault.RECIPIENT;
        }
        return answer.says("\\bfrom'? parameter|domain not found|unverified|not verified|authorized recipients")
                ? Fault.SENDER
                : answer.faultByStatus();
    }

    private static String part(String disposition) {
        return "--" + BOUNDARY + "\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n";
    }
}
