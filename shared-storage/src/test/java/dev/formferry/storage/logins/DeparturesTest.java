package dev.formferry.storage.logins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.Role;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.forms.ClientRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.testing.MockKafka;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DeparturesTest {
    private static final String BOTH =
            "admins: [kim@example.com]\nclients: {bakery: {people: {bo@example.com: reader}}}";

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final KafkaClients clients = kafka.newClients();
    private Config config = file(BOTH);
    private boolean kafkaIsUp = true;
    private final Forms forms = new Forms(() -> config, List.of());
    private final Departures departures =
            new Departures(forms, clients.tables(), new RecordWriter(clients, Patience.OPERATOR), () -> kafkaIsUp);

    @BeforeEach
    void logEverybodyIn() {
        MockKafka.TOPICS.optional().forEach(kafka::create);
        forms.follow(clients.tables());
        Stream.of(Login.ADMIN, "kim@example.com", "bo@example.com").forEach(this::logIn);
    }

    @Test
    void aProcessEndsTheLoginsOfStrangersAtItsStartAndNotAfterwards() {
        logIn("removed@example.com");
        look();
        logIn("known-to-newer-files@example.com");
        config = file(BOTH);
        look();

        assertThat(loggedIn())
                .containsExactlyInAnyOrder(
                        Login.ADMIN, "kim@example.com", "bo@example.com", "known-to-newer-files@example.com");
    }

    @Test
    void aRemovalCountsEvenIfItIsUndoneBeforeKafkaIsBack() {
        look();
        kafkaIsUp = false;
        config = file("admins: [kim@example.com]");
        look();
        config = file(BOTH);
        look();
        kafkaIsUp = true;
        look();

        assertThat(loggedIn()).containsExactlyInAnyOrder(Login.ADMIN, "kim@example.com");
    }

    @Test
    void aLaterClientOfTheSameNameGetsNoneOfTheEarlierOnesPeople() {
        ClientRecords.Person added = new ClientRecords.Person("bakery", "al@example.com", Role.MANAGER);
        kafka.store(ClientRecords.PERSON.put(added.key(), added));
        look();
        assertThat(forms.get().people()).contains("al@example.com");

        config = file("");
        look();
        config = file(BOTH);
        look();

        assertThat(forms.get().people()).doesNotContain("al@example.com");
    }

    private void look() {
        forms.catchUp();
        departures.look();
    }

    private void logIn(String name) {
        kafka.store(Login.TYPE.put(name, new Login(name, time.instant().plusSeconds(60), null)));
    }

    private Stream<String> loggedIn() {
        return kafka.all(Login.TYPE).stream().map(Login::name);
    }

    private static Config file(String yaml) {
        return Configs.of("mail: {driver: inbox}\n" + yaml);
    }
}
