package dev.formferry.worker.logins;

import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The logins to one server. It supplies their secret, and keeps a wrong one from getting this machine banned, as
 * fail2ban does at five refusals in ten minutes.
 */
public final class LoginGuard {
    /**
     * The pauses after the first, second, third and every later refusal. They allow at most four refusals in ten
     * minutes.
     */
    private static final List<Duration> PAUSES =
            Stream.of(15, 60, 250, 300).map(Duration::ofSeconds).toList();

    /** Logins take turns, or a password that has just been changed would be refused once for every connection. */
    public final Lock turn = new ReentrantLock(true);

    private final AccessTokens tokens;
    private final Stopwatch sinceRefusal;
    private int refusals;
    private @Nullable String reason;

    public LoginGuard(TimeSource time) {
        this.tokens = new AccessTokens(time);
        this.sinceRefusal = time.stopwatch();
    }

    /** The access token if there are OAuth settings, and else the password if there is one. */
    public @Nullable String secret(MailSettings.@Nullable OAuth oauth, @Nullable Secret password, Duration timeout) {
        if (oauth != null) {
            return tokens.current(oauth, timeout);
        }
        return password == null ? null : password.value();
    }

    /** The last refusal, for as long as no login may be tried. */
    public synchronized Optional<String> refusal() {
        return Optional.ofNullable(reason)
                .filter(said -> !sinceRefusal.hasRun(PAUSES.get(Math.min(refusals, PAUSES.size()) - 1)));
    }

    /** @param renewable the next login will have a new token, so it skips the first pause */
    public synchronized void refused(String why, boolean renewable) {
        tokens.forget();
        refusals++;
        sinceRefusal.restart();
        reason = renewable && refusals == 1 ? null : why;
    }

    public synchronized void accepted() {
        refusals = 0;
        reason = null;
    }

    /** Allows one login at once. If that login is refused too, the pauses go on from where they were. */
    public synchronized void allowOne() {
        reason = null;
    }
}
