package dev.formferry.worker.mail;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormMail;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.mail.drivers.Drivers;
import dev.formferry.worker.mail.drivers.Fault;
import dev.formferry.worker.mail.drivers.Parcel;
import dev.formferry.worker.mail.drivers.RelayAccess;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.drivers.Reply;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One mail, sent the way a worker would send it, to try the settings. */
public final class TestMail {
    private TestMail() {}

    /** @param setting the first setting that names the sender */
    public record Sender(String setting, Mailbox mailbox) {
        static Sender of(MailSettings relay) {
            return new Sender(relay.key() + ".from", relay.sender());
        }
    }

    /** The relay failed before it saw the sender, so a test with another sender would only repeat a refused login. */
    public static final class NoRelay extends Problem {
        NoRelay(String message) {
            super(message);
        }
    }

    /**
     * Each address that mail through the relay of this name comes from, once. The relay's own sender is the first.
     *
     * @param settings the relay's, or its fallback's
     */
    public static List<Sender> senders(Config config, String relay, MailSettings settings) {
        List<Sender> all = new ArrayList<>(List.of(Sender.of(settings)));
        config.forms().forEach((name, form) -> {
            if (!form.mail().relayName().equals(relay)) {
                return;
            }
            Optional.ofNullable(form.mail().from())
                    .ifPresent(from -> all.add(new Sender("forms." + name + ".from", from)));
            Optional.ofNullable(form.mail().autoReply())
                    .map(FormMail.AutoReply::from)
                    .ifPresent(from -> all.add(new Sender("forms." + name + ".auto-reply.from", from)));
        });
        Map<String, Sender> byAddress = new LinkedHashMap<>();
        all.forEach(
                sender -> byAddress.putIfAbsent(Text.lowerCase(sender.mailbox().address()), sender));
        return List.copyOf(byAddress.values());
    }

    /** Returns the relay's answer, or throws a {@link Problem} that says what to change. */
    public static String send(Config config, MailSettings settings, Sender sender, Mailbox to, Clock clock) {
        String text = "If you can read this, Formferry can send mail with your settings.";
        RenderedMail mail = RenderedMail.notice(
                Destination.OWNER, sender.mailbox(), List.of(to), "Formferry test", text, clock.instant());
        try (Drivers driver = new Drivers(new RelayAccess(() -> settings, TimeSource.of(clock)));
                FileStore files = FileStore.of(config.files())) {
            RelayResponse response = driver.send(Parcel.of(mail, new MimeEncoder(files)));
            if (response instanceof RelayResponse.Accepted accepted) {
                return accepted.answer();
            }
            String failure = "The test mail was not sent: " + explain(response, settings, sender);
            throw response instanceof RelayResponse.Unreachable ? new NoRelay(failure) : new Problem(failure);
        }
    }

    static String explain(RelayResponse response, MailSettings settings) {
        return explain(response, settings, Sender.of(settings));
    }

    private static String explain(RelayResponse response, MailSettings settings, Sender sender) {
        if (response instanceof RelayResponse.Unreachable unreachable) {
            return unreachable.reason();
        }
        if (response instanceof RelayResponse.Broken broken) {
            return broken.reason() + ".";
        }
        Reply reply = ((RelayResponse.Failed) response).replies().get(0);
        String said = " (" + reply.text() + "). ";
        if (reply.code() == 530) {
            return "the relay wants a login or TLS first" + said + "Set username, password and security under "
                    + settings.key() + ".";
        }
        return switch (Fault.of(reply)) {
            case TEMPORARY -> "the relay asked to try later" + said + "A worker would retry by itself.";
            case RATE -> "the relay limits how fast mail may come" + said + "A worker would slow down by itself.";
            case RELAY ->
                "the relay takes no mail from this account now" + said
                        + (settings.driver().isProvider() ? "Check the key. " : "")
                        + "Look at its quota and its standing with the provider. A worker would wait and go on by itself.";
            case SENDER ->
                "the relay refused the sender " + sender.mailbox().address() + said + sender.setting()
                        + " must be an address that this account may send as, in a domain that the provider has verified.";
            case RECIPIENT ->
                "the relay refused the recipient" + said
                        + "Check the address, and that the relay lets this account send to it.";
            case SIZE, CONTENT, UNKNOWN ->
                "the relay refused the message" + said + "Ask the provider what its answer means.";
        };
    }
}
