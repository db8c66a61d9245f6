package dev.formferry.worker.bounces;

import dev.formferry.model.Problem;
import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Digests;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.worker.mailbox.ImapConnection;
import dev.formferry.worker.troubles.TroubleSource.Finding;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One account's mailbox, which several relays may share. Where each of its folders has been read to is kept in Kafka. */
final class BounceMailbox {
    private static final Logger log = LoggerFactory.getLogger(BounceMailbox.class);
    static final RecordType<ImapReader.Position> POSITION = RecordKind.MAILBOX_POSITION.memo(ImapReader.Position.class);

    private final ImapConnection connection;
    private final Table<ImapReader.Position> positions;
    private final RecordWriter writer;
    private final TimeSource clock;
    private volatile Map<String, BounceSettings> known = Map.of();
    private volatile List<Finding> troubles = List.of();
    private volatile long nextLook;

    BounceMailbox(
            ImapConnection connection, Table<ImapReader.Position> positions, RecordWriter writer, TimeSource clock) {
        this.connection = connection;
        this.positions = positions;
        this.writer = writer;
        this.clock = clock;
        this.nextLook = clock.nanos();
    }

    List<Finding> troubles() {
        return troubles;
    }

    /** For how many nanoseconds a look has been due, which is negative until it is. New settings make it due at once. */
    long overdueBy(Map<String, BounceSettings> byRelay) {
        return byRelay.equals(known) ? clock.nanos() - nextLook : Long.MAX_VALUE;
    }

    /** Reads each folder once. It logs in as the first relay says, since taking turns would repeat a refused login. */
    void look(Map<String, BounceSettings> byRelay) {
        known = byRelay;
        nextLook = clock.nanos()
                + Collections.min(byRelay.values().stream()
                                .map(BounceSettings::interval)
                                .toList())
                        .toNanos();
        BounceSettings login = byRelay.values().iterator().next();
        Map<String, Optional<String>> failures = new HashMap<>();
        List<Finding> found = new ArrayList<>();
        byRelay.forEach((relay, own) -> failures.computeIfAbsent(own.folder(), unread -> tryToRead(login, own))
                .ifPresent(why -> found.add(trouble(relay, why))));
        if (troubles.isEmpty() && !Thread.currentThread().isInterrupted()) {
            found.forEach(trouble -> log.warn("{}", trouble.text()));
        }
        troubles = found;
    }

    void close() {
        connection.close();
    }

    private static Finding trouble(String relay, String why) {
        return relay.equals(Config.MAIN_RELAY)
                ? new Finding(Trouble.Kind.BOUNCES_UNREAD, "", null, "Bounces are not read: " + why)
                : new Finding(
                        Trouble.Kind.BOUNCES_UNREAD,
                        relay,
                        null,
                        "Bounces of the relay " + relay + " are not read: " + why,
                        relay);
    }

    /** Returns why the folder could not be read, if it could not. */
    private Optional<String> tryToRead(BounceSettings login, BounceSettings own) {
        try {
            read(login, own);
            return Optional.empty();
        } catch (Problem failure) {
            return Optional.of(String.valueOf(failure.getMessage()));
        }
    }

    /** The reports go to Kafka before the position does, so a crash repeats some and skips none. */
    private void read(BounceSettings login, BounceSettings own) {
        String key = positionKey(login, own.folder());
        ImapReader.Position position = positions.get(key).orElse(new ImapReader.Position(-1, 0));
        ImapReader.Batch batch = connection
                .use(login, store -> ImapReader.readAfter(position, store, own.folder(), clock.instant()))
                .orElseThrow(() -> new Problem(
                        own.host() + " has no folder " + own.folder() + ". Check " + own.key() + ".folder."));
        writer.write(
                RecordTypes.writesOf(batch.mails().stream().flatMap(mail -> mail.toReport(clock.instant()).stream())));
        if (!batch.next().equals(position)) {
            writer.write(POSITION.put(key, batch.next()));
        }
        if (batch.more()) {
            nextLook = clock.nanos();
        }
    }

    /** The main relay's key is stored without the port. The others need it, since two tunnels may end on one host. */
    private String positionKey(BounceSettings login, String folder) {
        return known.containsKey(Config.MAIN_RELAY)
                ? Digests.name(login.host(), login.username(), folder)
                : Digests.name(login.account(), folder);
    }
}
