package dev.formferry.console.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.activity.ActivityLog;
import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.logins.Login;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class LoginsTest {

    private static final String VIEWER = "zoe@example.com";

    private final SettableTime time = new SettableTime();

    private final MockKafka kafka = new MockKafka(time);

    private volatile Config config = withViewers(VIEWER);

    private final Logins logins = console("token");

    @Test
    void aLoginHoldsAtEveryConsoleUntilItIsEndedOrOld() {
        String ended = logins.begin(VIEWER);
        String kept = logins.begin(VIEWER);
        assertThat(console("token").nameOf(ended)).contains(VIEWER);

        logins.end(ended);
        time.advance(Logins.LIFETIME.minusSeconds(1));

        assertThat(console("token").nameOf(ended)).isEmpty();
        assertThat(console("token").nameOf(kept)).contains(VIEWER);
        time.advance(Duration.ofSeconds(1));
        assertThat(logins.nameOf(kept)).isEmpty();
        assertThat(kafka.all(Login.TYPE)).isEmpty();
    }

    @Test
    void aViewerWhoIsRemovedAndAddedAgainMustLogInAgainEvenIfTheirBrowserWasClosedMeanwhile() {
        String cookie = logins.begin(VIEWER);

        config = withViewers("other@example.com");
        logins.endThoseThatAreOver();
        config = withViewers(VIEWER);

        assertThat(logins.nameOf(cookie)).isEmpty();
        assertThat(console("token").nameOf(cookie)).isEmpty();
    }

    @Test
    void anotherAdminTokenEndsTheAdministratorsLoginsAndNoViewers() {
        String admin = logins.begin(Login.ADMIN);
        String viewer = logins.begin(VIEWER);

        assertThat(console("token").nameOf(admin)).contains(Login.ADMIN);
        assertThat(console("another").nameOf(admin)).isEmpty();
        assertThat(console("another").nameOf(viewer)).contains(VIEWER);
    }

    @Test
    void whileKafkaFailsLoginsBeginAndEndHereAndAreStoredLater() {
        String ended = logins.begin(VIEWER);
        kafka.refusesWrites = true;

        String begun = logins.begin(Login.ADMIN);
        logins.end(ended);
        assertThat(logins.nameOf(begun)).isPresent();
        assertThat(logins.nameOf(ended)).isEmpty();

        kafka.refusesWrites = false;
        logins.endThoseThatAreOver();
        assertThat(console("token").nameOf(begun)).isPresent();
        assertThat(console("token").nameOf(ended)).isEmpty();
        assertThat(kafka.log(MockKafka.TOPICS.workers(), 0))
                .noneMatch(record -> record.key().contains(begun));
    }

    @Test
    void aLinkWorksOnceAtAnyConsoleAndIsNoCookie() {
        Logins another = console("token");
        String token = logins.promise(VIEWER, time.instant().plusSeconds(60));

        assertThat(another.nameOf(token)).isEmpty();
        assertThat(another.redeem(logins.begin(VIEWER))).isEmpty();
        assertThat(another.redeem(token).map(Login::name)).contains(VIEWER);
        assertThat(logins.redeem(token)).isEmpty();
    }

    @Test
    void aLinkEndsWithItsTimeOrItsPerson() {
        String old = logins.promise(VIEWER, time.instant().plusSeconds(60));
        String removed = logins.promise(VIEWER, time.instant().plusSeconds(120));

        time.advance(Duration.ofSeconds(60));
        assertThat(logins.redeem(old)).isEmpty();

        config = withViewers("other@example.com");
        logins.endThoseThatAreOver();
        config = withViewers(VIEWER);
        assertThat(logins.redeem(removed)).isEmpty();
    }

    private Logins console(String adminToken) {
        KafkaClients clients = kafka.newClients();
        Forms forms = new Forms(() -> config, List.of());
        KafkaWatch watch = kafka.newWatch(() -> config);
        RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR);
        kafka.create(MockKafka.TOPICS.nameOf(Topic.ACTIVITY));
        return new Logins(
                forms,
                new AdminToken(adminToken),
                watch,
                time,
                clients.tables(),
                writer,
                new ActivityLog(forms, watch, writer, time));
    }

    private static Config withViewers(String address) {
        return Configs.of("mail: {driver: inbox}\nforms: {contact: {to: a@example.com, viewers: " + address + "}}");
    }
}
