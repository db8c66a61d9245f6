package dev.formferry.console.access;

import static dev.formferry.storage.records.RecordTypes.NOTICE;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.Role;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Notice;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.annotation.Scheduled;

/** Mails each of a client's people, and each administrator, one invitation, whether they were added in the file or in the console. */
public final class Invitations {
    /** Under the client's name, which is empty for an administrator, a slash and the address. */
    static final RecordType<Sent> SENT = RecordKind.INVITATION.memo(Sent.class);

    private static final Duration LIFETIME = Duration.ofDays(7);

    private final Forms forms;
    private final KafkaWatch kafka;
    private final Tables tables;
    private final RecordWriter writer;
    private final LoginLinks links;
    private final TimeSource time;
    private final Throttle repeats;
    private @Nullable InForce handled;

    record Sent(Instant at) {}

    private record Guest(String address, String to, String rights) {}

    Invitations(Forms forms, KafkaWatch kafka, Tables tables, RecordWriter writer, LoginLinks links, TimeSource time) {
        this.forms = forms;
        this.kafka = kafka;
        this.tables = tables;
        this.writer = writer;
        this.links = links;
        this.time = time;
        // Otherwise removing and adding somebody again and again would flood their mailbox.
        this.repeats = new Throttle(3, Duration.ofHours(1), time);
    }

    /** It acts only when the settings change, so two consoles whose files differ do not keep undoing each other's records. */
    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    @SuppressWarnings("ReferenceEquality") // Each change of the settings gives an object of its own.
    public void send() {
        InForce now = forms.inForce();
        WebAddress console = now.config().console().url();
        if (now == handled || console == null || !now.settled() || !kafka.isUp()) {
            return;
        }
        Map<String, Guest> guests = guestsOf(now.config());
        Set<String> invited = tables.of(SENT).current().all().keySet();
        writer.write(invited.stream()
                .filter(key -> !guests.containsKey(key))
                .map(SENT::remove)
                .toList());
        guests.forEach((key, guest) -> {
            if (!invited.contains(key)) {
                invite(key, guest, console);
            }
        });
        handled = now;
    }

    private static Map<String, Guest> guestsOf(Config config) {
        Map<String, Guest> guests = new TreeMap<>();
        for (Mailbox admin : config.admins()) {
            String address = Mailbox.canonical(admin.address());
            guests.put("/" + address, new Guest(address, "Formferry", "You are one of its administrators."));
        }
        config.clients()
                .forEach((name, client) -> client.people()
                        .forEach((address, role) -> guests.put(
                                name + "/" + address,
                                new Guest(address, "the forms of " + config.titleOfClient(name), rightsOf(role)))));
        return guests;
    }

    private static String rightsOf(Role role) {
        return switch (role) {
            case READER -> "You can read and search the messages that visitors have sent.";
            case VIEWER -> "You can read, export and erase the messages that visitors have sent.";
            case MANAGER ->
                "You can work with the messages that visitors have sent, change who gets them, and invite others.";
        };
    }

    private void invite(String key, Guest guest, WebAddress console) {
        List<Write> writes = new ArrayList<>();
        if (repeats.tryTake(key)) {
            String text = "You now have access to " + guest.to + ". " + guest.rights
                    + "\n\nThis link logs you in. It works once, within seven days.\n\n"
                    + console.plus(links.to(guest.address, LIFETIME))
                    + "\n\nAfter that, log in at " + console.plus("/login") + ". You need no password for that.";
            // Two consoles that invite at the same moment write under one key.
            writes.add(NOTICE.put(
                    Digests.name("invitation", key),
                    new Notice(
                            List.of(guest.address),
                            "Your access to " + guest.to,
                            text,
                            time.instant().plus(LIFETIME))));
        }
        writes.add(SENT.put(key, new Sent(time.instant())));
        writer.write(writes);
    }
}
