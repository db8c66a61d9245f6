package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Text;
import jakarta.mail.AuthenticationFailedException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Base64;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** Says in plain words why no connection came about, and which setting to look at. */
final class Diagnosis {
    private Diagnosis() {}

    static String of(Exception failure, MailSettings mail) {
        String said = Text.oneLine(Problem.reason(failure));
        String whole = String.valueOf(failure.getMessage());
        if (failure instanceof AuthenticationFailedException) {
            return mail.relay() + " refused the login of " + mail.username() + " (" + decodeChallenge(said)
                    + "). Check " + mail.key() + ".username and "
                    + (mail.oauth() == null ? mail.key() + ".password." : mail.key() + ".oauth.");
        }
        if (causedBy(failure, UnknownHostException.class)) {
            return "the name " + mail.host() + " is not known to DNS. Check " + mail.key() + ".host.";
        }
        if (causedBy(failure, ConnectException.class)) {
            return "nothing accepts connections at " + mail.relay() + ". Check that the relay runs, and " + mail.key()
                    + ".host and " + mail.key() + ".port.";
        }
        if (causedBy(failure, SocketTimeoutException.class)) {
            return silence(mail);
        }
        if (whole.contains("STARTTLS is required")) {
            return mail.relay() + " does not offer STARTTLS. For a relay on this machine, set \"security: none\".";
        }
        if (causedBy(failure, CertificateException.class) || whole.contains("identity")) {
            return "the certificate of " + mail.relay() + " is not trusted (" + said + "). Check " + mail.key()
                    + ".host, or name a private authority in " + mail.key() + ".ca-file.";
        }
        if (causedBy(failure, SSLException.class)) {
            return "TLS with " + mail.relay() + " failed (" + said
                    + "). Port 465 usually takes \"security: tls\" and port 587 \"security: starttls\".";
        }
        return mail.relay() + " is not taking mail: "
                + (said.endsWith("[EOF]") ? "it closed the connection without a greeting" : said);
    }

    static String silence(MailSettings mail) {
        return mail.relay() + " did not answer within " + Durations.describe(mail.timeout())
                + ". The relay may hang, a firewall may block the port, or the relay may expect \"security: tls\".";
    }

    static String noLogin(MailSettings mail) {
        String hint = mail.effectiveSecurity() == MailSettings.Security.NONE
                ? "Most relays offer a login only over TLS: check " + mail.key() + ".security"
                : "Check " + mail.key() + ".host and " + mail.key() + ".port";
        return mail.relay() + " offers no login (AUTH), and one is configured. " + hint + ", or remove the login.";
    }

    /** Gmail refuses a token with a 334, and says why in base64. */
    private static String decodeChallenge(String said) {
        try {
            return said.startsWith("334 ")
                    ? "334 "
                            + Text.oneLine(new String(
                                    Base64.getDecoder().decode(said.substring(4).strip()), UTF_8))
                    : said;
        } catch (IllegalArgumentException notBase64) {
            return said;
        }
    }

    static boolean causedBy(Throwable failure, Class<? extends Throwable> type) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).anyMatch(type::isInstance);
    }
}
