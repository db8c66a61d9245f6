package dev.formferry.storage.forms;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.config.ClientSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormDefaults;
import dev.formferry.model.config.Role;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The clients that were made in the console, and the people who were added there to any client. */
public final class ClientRecords {
    public static final RecordType<StoredClient> CLIENT = RecordKind.CONSOLE_CLIENT.memo(StoredClient.class);
    public static final RecordType<Person> PERSON = RecordKind.PERSON.memo(Person.class);

    private ClientRecords() {}

    /** @param defaults JSON, in the keys of a form */
    public record StoredClient(@Nullable String title, String defaults) {}

    /** @param address as {@link Mailbox#canonical} spells it */
    public record Person(String client, String address, Role role) {
        public String key() {
            return keyOf(client, address);
        }

        public static String keyOf(String client, String address) {
            return client + "/" + address;
        }
    }

    /** The file's configuration with these records added. Where both name a client or a person, the file counts. */
    static Config addTo(Config file, Map<String, StoredClient> stored, Stream<Person> people) {
        Map<String, ClientSettings> clients = new LinkedHashMap<>(file.clients());
        stored.forEach((name, client) -> clients.putIfAbsent(
                name,
                new ClientSettings(
                        client.title,
                        new FormDefaults((ObjectNode) JsonMapper.shared().readTree(client.defaults)),
                        Map.of())));
        people.collect(groupingBy(Person::client, toMap(Person::address, Person::role)))
                .forEach((name, added) -> clients.computeIfPresent(name, (same, client) -> {
                    Map<String, Role> all = new HashMap<>(added);
                    all.putAll(client.people());
                    return new ClientSettings(client.title(), client.defaults(), all);
                }));
        return file.withClients(Collections.unmodifiableMap(clients));
    }
}
