package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;

/** One thread's driver for one relay. The driver is replaced when the settings name another. */
public final class Drivers implements AutoCloseable {
    private final RelayAccess relay;
    private MailSettings.Driver kind = MailSettings.Driver.INBOX;
    private MailDriver driver = new InboxDriver();

    public Drivers(RelayAccess relay) {
        this.relay = relay;
    }

    public RelayResponse send(Parcel parcel) {
        MailSettings settings = relay.settings();
        if (settings.driver() != kind) {
            driver.close();
            kind = settings.driver();
            driver = switch (kind) {
                case SMTP -> new SmtpDriver(relay);
                case INBOX -> new InboxDriver();
                case SENDMAIL -> new SendmailDriver();
                case MAILGUN -> new MailgunDriver();
                case SES -> new SesDriver();
                case MANDRILL -> new MandrillDriver();
                case SPARKPOST -> new SparkPostDriver();
                case RESEND -> new ResendDriver();
                case POSTMARK -> new PostmarkDriver();
            };
        }
        return Batches.send(driver.batchesOf(parcel), batch -> send(batch, settings));
    }

    /**
     * Relays are stricter about addresses than the standard. If a refusal may be about Reply-To, the mail is sent again
     * without that header, since the visitor's address is in the text too.
     */
    private RelayResponse send(Parcel parcel, MailSettings settings) {
        RelayResponse response = driver.send(parcel, settings);
        boolean mayBeTheCause = parcel.mail().addresses().replyTo() != null
                && response instanceof RelayResponse.Failed failed
                && failed.replies().stream().anyMatch(Fault::mayBeAboutReplyTo);
        return mayBeTheCause ? driver.send(parcel.withoutReplyTo(), settings) : response;
    }

    public TrialCost takeCost() {
        return driver.takeCost();
    }

    public void idle() {
        driver.idle();
    }

    @Override
    public void close() {
        driver.close();
    }
}
