package dev.formferry.worker.mail.drivers;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.logins.LoginGuard;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** What all of a worker's connections to one relay share: its settings, its logins, and how many connections are open. */
public final class RelayAccess {
    final AtomicInteger openConnections = new AtomicInteger();
    final LoginGuard logins;
    final TimeSource time;
    private final Supplier<MailSettings> settings;

    public RelayAccess(Supplier<MailSettings> settings, TimeSource time) {
        this.settings = settings;
        this.time = time;
        this.logins = new LoginGuard(time);
    }

    public MailSettings settings() {
        return settings.get();
    }

    public boolean hasOpenConnections() {
        return openConnections.get() > 0;
    }

    /** Lets the next login through, however many were refused. */
    public void allowLogin() {
        logins.allowOne();
    }
}
