package dev.formferry.storage.logins;

import static java.util.stream.Collectors.toCollection;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.storage.forms.ClientRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Write;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the logins of people who have been removed, so that adding an address again lets no old browser in. Every role does so,
 * since no console may be running. A process acts only on its start and on the changes that it sees. So one whose file is out of
 * date does not keep ending the logins of people whom it does not know.
 */
public final class Departures implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Departures.class);

    private final Forms forms;
    private final Tables tables;
    private final RecordWriter writer;
    private final BooleanSupplier kafkaIsUp;
    private final Set<String> people = new HashSet<>();
    private final Set<String> clients = new HashSet<>();
    private @Nullable Config last;
    private boolean closed;

    public Departures(Forms forms, Tables tables, RecordWriter writer, BooleanSupplier kafkaIsUp) {
        this.forms = forms;
        this.tables = tables;
        this.writer = writer;
        this.kafkaIsUp = kafkaIsUp;
    }

    /** Call this every second. It asks Kafka nothing while the settings stay as they are. */
    public synchronized void look() {
        try {
            if (!closed && forms.inForce().settled()) {
                noteChanges();
                if (!(people.isEmpty() && clients.isEmpty()) && kafkaIsUp.getAsBoolean()) {
                    removeTheirRecords();
                }
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The logins of removed people are ended later.", kafkaIsAway);
        }
    }

    @SuppressWarnings("ReferenceEquality") // Each change of the settings gives an object of its own.
    private void noteChanges() {
        Config now = forms.get();
        Config before = last;
        if (now == before || (before == null && !kafkaIsUp.getAsBoolean())) {
            return;
        }
        Set<String> gone = before != null
                ? before.people()
                : tables.of(Login.TYPE).current().values().map(Login::name).collect(toCollection(HashSet::new));
        gone.removeAll(now.people());
        gone.remove(Login.ADMIN);
        people.addAll(gone);
        if (before != null) {
            before.clients().keySet().stream()
                    .filter(client -> !now.clients().containsKey(client))
                    .forEach(clients::add);
        }
        last = now;
    }

    /** The people whom the console has added to a client go with it, since a later client of that name may be somebody else. */
    private void removeTheirRecords() {
        List<Write> removals = new ArrayList<>();
        tables.of(Login.TYPE).current().all().forEach((key, login) -> {
            if (people.contains(login.name())) {
                removals.add(Login.TYPE.remove(key));
            }
        });
        tables.of(ClientRecords.PERSON)
                .values()
                .filter(person -> clients.contains(person.client()))
                .forEach(person -> removals.add(ClientRecords.PERSON.remove(person.key())));
        writer.write(removals);
        people.clear();
        clients.clear();
    }

    @Override
    public synchronized void close() {
        closed = true;
    }
}
