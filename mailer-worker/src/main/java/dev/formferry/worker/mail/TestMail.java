package dev.formferry.worker.mail;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.files.FileStore;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.mail.drivers.Drivers;
import dev.formferry.worker.mail.drivers.Fault;
import dev.formferry.worker.mail.drivers.Parcel;
import dev.formferry.worker.mail.drivers.RelayAccess;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.drivers.Reply;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.time.Clock;
import java.util.List;

/** One mail, sent the way a worker would send it, to try the settings. */
public final class TestMail {
    private TestMail() {}

    /** Returns the relay's answer, or throws a {@link Problem} that says what to change. */
    public static String send(Config config, MailSettings settings, Mailbox to, Clock clock) {
        RenderedMail mail = RenderedMail.notice(
                Destination.OWNER,
                settings.sender(),
                List.of(to),
                "Formferry test",
                "If you can read this, Formferry can send mail with your settings.",
                clock.instant());
        try (Drivers driver = new Drivers(new RelayAccess(() -> settings, TimeSource.of(clock)));
                FileStore files = FileStore.of(config.files())) {
            RelayResponse response = driver.send(Parcel.of(mail, new MimeEncoder(files)));
            if (response instanceof RelayResponse.Accepted accepted) {
                return accepted.answer();
            }
            throw new Problem("The test mail was not sent: " + explain(response, settings));
        }
    }

    static String explain(RelayResponse response, MailSettings settings) {
        if (response instanceof RelayResponse.Unreachable unreachable) {
            return unreachable.reason();
        }
        if (response instanceof RelayResponse.Broken broken) {
            return broken.reason() + ".";
        }
        Reply reply = ((RelayResponse.Failed) response).replies().get(0);
        String said = " (" + reply.text() + "). ";
        if (reply.code() == 530) {
            return "the relay wants a login or TLS first" + said
                    + "Set mail.username, mail.password and mail.security.";
        }
        return switch (Fault.of(reply)) {
            case TEMPORARY -> "the relay asked to try later" + said + "A worker would retry by itself.";
            case RATE -> "the relay limits how fast mail may come" + said + "A worker would slow down by itself.";
            case RELAY ->
                "the relay takes no mail from this account now" + said
                        + (settings.driver().isProvider() ? "Check the key. " : "")
                        + "Look at its quota and its standing with the provider. A worker would wait and go on by itself.";
            case SENDER ->
                "the relay refused the sender " + settings.sender().address() + said
                        + "mail.from must be an address that this account may send as, in a domain that the provider has verified.";
            case RECIPIENT ->
                "the relay refused the recipient" + said
                        + "Check the address, and that the relay lets this account send to it.";
            case SIZE, CONTENT, UNKNOWN ->
                "the relay refused the message" + said + "Ask the provider what its answer means.";
        };
    }
}
