package dev.formferry.console.access;

import dev.formferry.console.activity.ActivityLog;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.logins.Login;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;

/**
 * Who is logged in. Logins are kept in Kafka, so they outlast a restart and hold at every console. While Kafka is away
 * they are kept here, since that is when an operator needs the console most.
 */
public final class Logins {

    static final Duration LIFETIME = Duration.ofDays(14);

    private static final String LINK = "link";
    private static final Logger log = LoggerFactory.getLogger(Logins.class);

    private final Forms forms;

    private final AdminToken adminToken;

    private final KafkaWatch kafka;

    private final Clock clock;

    private final RecordWriter writer;

    private final Table<Login> stored;
    private final ActivityLog activity;

    /** What Kafka does not have yet. Nothing stands for a login that has ended. */
    private final Map<String, Optional<Login>> unwritten = new ConcurrentHashMap<>();

    private final Lock writing = new ReentrantLock();

    Logins(
            Forms forms,
            AdminToken adminToken,
            KafkaWatch kafka,
            Clock clock,
            Tables tables,
            RecordWriter writer,
            ActivityLog activity) {
        this.forms = forms;
        this.adminToken = adminToken;
        this.kafka = kafka;
        this.clock = clock;
        this.writer = writer;
        this.stored = tables.of(Login.TYPE);
        this.activity = activity;
    }

    /** Returns the value of the browser's cookie. */
    String begin(String name) {
        String cookie = Digests.secret();
        store(Digests.name(cookie), cookie, name, clock.instant().plus(LIFETIME));
        activity.login(name, Account.named(name, forms.inForce()).byClient().keySet());
        return cookie;
    }

    /** Returns a token that can be redeemed once. It has a key of another shape, so it cannot pass for a cookie. */
    String promise(String name, Instant until) {
        String token = Digests.secret();
        store(Digests.name(LINK, token), token, name, until);
        return token;
    }

    synchronized Optional<Login> redeem(String token) {
        // Another console may have redeemed it a moment ago.
        stored.catchUp(Duration.ZERO);
        Optional<Login> promised = valid(Digests.name(LINK, token), token);
        promised.ifPresent(any -> remove(Digests.name(LINK, token)));
        return promised;
    }

    private void store(String key, String secret, String name, Instant until) {
        unwritten.put(
                key, Optional.of(new Login(name, until, name.equals(Login.ADMIN) ? adminToken.seal(secret) : null)));
        write();
    }

    /** Whose login this cookie is, if it is one. */
    Optional<String> nameOf(String cookie) {
        return valid(Digests.name(cookie), cookie).map(Login::name);
    }

    private Optional<Login> valid(String key, String secret) {
        if (find(key).isEmpty()) {
            // Another console may have made it a moment ago, or this one has only just started.
            stored.catchUp(Duration.ZERO);
        }
        if (!forms.haveBeenRead()) {
            forms.catchUp();
        }
        Optional<Login> login = find(key);
        if (login.filter(this::isOver).isPresent()) {
            remove(key);
            return Optional.empty();
        }
        return login.filter(one ->
                !one.name().equals(Login.ADMIN) || adminToken.seal(secret).equals(one.seal()));
    }

    void end(String cookie) {
        remove(Digests.name(cookie));
    }

    private void remove(String key) {
        if (find(key).isPresent()) {
            unwritten.put(key, Optional.empty());
            write();
        }
    }

    /** Ends the logins that have expired or whose person has been removed, so that adding the address again lets no old browser in. */
    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    public void endThoseThatAreOver() {
        Stream.concat(stored.all().keySet().stream(), unwritten.keySet().stream())
                .filter(key -> find(key).filter(this::isOver).isPresent())
                .toList()
                .forEach(key -> unwritten.put(key, Optional.empty()));
        write();
    }

    private boolean isOver(Login login) {
        InForce now = forms.inForce();
        return !clock.instant().isBefore(login.until())
                || (now.settled() && !Account.named(login.name(), now).seesAnything());
    }

    private Optional<Login> find(String key) {
        return Optional.ofNullable(unwritten.get(key)).orElseGet(() -> stored.get(key));
    }

    /** Nobody waits behind a write that hangs. What is left over goes with the next round. */
    private void write() {
        if (unwritten.isEmpty() || !kafka.isUp() || !writing.tryLock()) {
            return;
        }
        try {
            Map<String, Optional<Login>> changes = Map.copyOf(unwritten);
            writer.write(changes.entrySet().stream()
                    .map(change -> Login.TYPE.putOrRemove(change.getKey(), change.getValue()))
                    .toList());
            stored.current();
            changes.forEach(unwritten::remove);
        } catch (Problem kafkaIsAway) {
            log.debug("Logins are stored later.", kafkaIsAway);
        } finally {
            writing.unlock();
        }
    }
}
