package dev.formferry.worker.mail;

import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestPosts;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.InboxRecalled;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.worker.engine.TestLeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class InboxRecallTest {
    private static final Config INBOX = Configs.of("mail: {driver: inbox}");
    private static final Config RELAY = Configs.of("mail: {from: a@example.test, host: 127.0.0.1}");

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final KafkaClients clients = kafka.newClients();
    private Config config = INBOX;
    private final InboxRecall recall = new InboxRecall(
            new Forms(() -> config, List.of()),
            new Relays(() -> config, time),
            TestLeaders.leading(time),
            clients,
            new RecordWriter(clients, Patience.WORKER),
            time);

    @Test
    void onlyVisitorsMailsAreRecalledAndOnlyOnceARelayIsInUse() {
        String visitor = sent(null, false, "written to inbox/a.eml");
        String ofAnEarlierRelease = sent("https://site.example", null, "written to inbox/b.eml");
        sent("https://site.example", true, "written to inbox/c.eml");
        sent("http://localhost:8080", null, "written to inbox/d.eml");
        sent(null, false, "250 queued");
        String erased = sent(null, false, "written to inbox/e.eml");
        kafka.store(SUBMISSION.remove(0, erased));
        assertThat(deadAfterAWhile()).isEmpty();

        config = RELAY;
        assertThat(deadAfterAWhile()).containsExactlyInAnyOrder(visitor, ofAnEarlierRelease);
        assertThat(kafka.all(DEAD_LETTER))
                .allSatisfy(
                        letter -> assertThat(letter.soFar().history().reached()).isEmpty());

        config = INBOX;
        String later = sent(null, false, "written to inbox/f.eml");
        deadAfterAWhile();
        config = RELAY;
        assertThat(deadAfterAWhile()).containsExactlyInAnyOrder(visitor, ofAnEarlierRelease, later);
    }

    @Test
    void aFormsMailsAreRecalledWhenItsOwnRelayBecomesRealWhateverTheOthersDo() {
        String file = """
    mail: {from: a@example.test, host: 127.0.0.1, driver: %s}
    relays: {bakery: {from: b@example.test, host: 127.0.0.1, driver: %s}}
    forms: {contact: {to: c@example.test, relay: %s}}
    """;
        config = Configs.of(file.formatted("smtp", "inbox", "bakery"));
        String first = sent(null, false, "written to inbox/a.eml");
        assertThat(deadAfterAWhile()).isEmpty();

        config = Configs.of(file.formatted("inbox", "smtp", "bakery"));
        assertThat(deadAfterAWhile()).containsExactly(first);

        long records = kafka.records(Topic.WORKERS).count();
        deadAfterAWhile();
        assertThat(kafka.records(Topic.WORKERS).count())
                .as("while nothing changes")
                .isEqualTo(records);

        config = Configs.of(file.formatted("inbox", "smtp", "null"));
        String second = sent(null, false, "written to inbox/b.eml");
        assertThat(deadAfterAWhile()).containsExactly(first);

        config = Configs.of(file.formatted("inbox", "smtp", "bakery"));
        assertThat(deadAfterAWhile()).containsExactlyInAnyOrder(first, second);
    }

    @Test
    void theMarkerOfAnEarlierReleaseStillCounts() {
        config = RELAY;
        sent(null, false, "written to inbox/a.eml");
        kafka.store(InboxRecalled.TYPE.put(RecordType.ONLY, new InboxRecalled(time.instant(), null)));

        assertThat(deadAfterAWhile()).isEmpty();
    }

    private List<String> deadAfterAWhile() {
        for (int look = 0; look < 3; look++) {
            clients.tables().of(InboxRecalled.TYPE).current();
            recall.look();
            time.advance(Duration.ofSeconds(2));
        }
        return kafka.all(DEAD_LETTER).stream()
                .map(letter -> letter.soFar().id())
                .toList();
    }

    private String sent(String site, Boolean local, String answer) {
        Instant now = time.instant();
        Submission post = TestPosts.submission(
                SubmissionIds.next(now),
                "contact",
                now,
                List.of(),
                List.of(),
                new Submission.Hints(null, null, site, null, null, null, local),
                List.of(Destination.OWNER),
                List.of(),
                false,
                null);
        Outcome outcome = post.deliveries()
                .get(0)
                .then(
                        State.SENT,
                        now,
                        History.NONE.after(new History.Attempt(now, State.SENT, answer), List.of("owner@example.com")),
                        null,
                        null);
        kafka.store(SUBMISSION.put(0, post.id(), post));
        kafka.store(OUTCOME.put(0, outcome.key(), outcome));
        return post.id();
    }
}
