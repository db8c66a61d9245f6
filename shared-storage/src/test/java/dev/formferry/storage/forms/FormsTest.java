package dev.formferry.storage.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.Lifespan;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.kafka.DataFeature;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.storage.tokens.Tokens;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormsTest {

    private static final String CLINIC = "{\"to\": \"clinic@example.com\"}";

    private final SettableTime time = new SettableTime();

    private final MockKafka kafka = new MockKafka(time);

    private final Instant now = time.instant();
    private Set<String> awaited = Set.of();

    @BeforeEach
    void makeTheTopic() {
        kafka.create(MockKafka.TOPICS.nameOf(Topic.FORMS));
    }

    @Test
    void eachGenerationOfANameKeepsItsOwnSettingsAndTokens() {
        kafka.store(FormRecords.FORM.put("contact~0", new FormRecords.StoredForm(CLINIC, now, 0, null)));
        kafka.store(FormRecords.FORM.put(
                "contact", new FormRecords.StoredForm("{\"to\": \"plumber@example.com\"}", null, 1, now)));
        Forms forms = withFile("");
        Tokens.Token old = new Tokens.Token("old", "contact", "a", now.minusSeconds(1));
        Tokens.Token fresh = new Tokens.Token("fresh", "contact", "b", now);

        assertThat(forms.get().forms()).containsOnlyKeys("contact");
        assertThat(List.of(forms.inForce().keyOf("contact"), forms.inForce().keyOf("contact~0")))
                .containsExactly("contact~1", "contact");
        assertThat(forms.of(Samples.of("contact", List.of(), null, now))
                        .orElseThrow()
                        .mail()
                        .to())
                .containsExactly(Mailbox.parse("clinic@example.com"));
        assertThat(forms.inForce().valid(new Tokens(1, List.of(old, fresh))).tokens())
                .containsExactly(fresh);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true  | 2 | true | contact~2
            true  | 2 |      | contact~-1
            false | 2 |      | contact~2
            true  |   |      | contact
            """)
    void aFormThatAnEarlierReleaseHadInTheFileKeepsItsGeneration(
            boolean deleted, Integer generation, Boolean continued, String key) {
        kafka.store(FormRecords.FORM.put(
                "contact",
                new FormRecords.StoredForm(CLINIC, deleted ? now : null, generation, null, continued, null)));
        assertThat(withFile("contact: {to: later@example.com}").inForce().keyOf("contact"))
                .isEqualTo(key);
        assertThat(withFile("contact: {to: latest@example.com}").inForce().keyOf("contact"))
                .as("once it is recorded")
                .isEqualTo(key);
    }

    @Test
    void anEditInPlaceAndAReturnWithTheSameSettingsAreTheSameForm() {
        withFile("contact: " + CLINIC);
        assertThat(withFile("contact: {to: locum@example.com}").inForce().keyOf("contact"))
                .isEqualTo("contact");
        withFile("");
        assertThat(withFile("contact: {to: locum@example.com}").inForce().keyOf("contact"))
                .isEqualTo("contact");
        assertThat(withFile("contact: " + CLINIC).inForce().keyOf("contact")).isEqualTo("contact");
        assertThat(DataFeature.inUse(kafka.newClients().tables())).isEmpty();
    }

    @Test
    void aFormThatComesBackWithOtherSettingsIsNewEvenBeforeThatIsRecorded() {
        withFile("contact: {to: clinic@example.com, retention: 6mo}");
        withFile("");
        String plumber = "contact: {to: clinic@example.com, viewers: plumber@example.com}";
        Tokens.Token old = new Tokens.Token("old", "contact", "a", now.minusSeconds(1));
        for (Forms forms : List.of(following(() -> file(plumber), kafka.newClients()), withFile(plumber))) {
            assertThat(forms.inForce().keysOf("contact")).containsExactly("contact~1");
            assertThat(forms.of(Samples.of("contact", List.of(), null, now)))
                    .as("the form of the old mail")
                    .isEmpty();
            assertThat(forms.inForce().valid(new Tokens(1, List.of(old))).tokens())
                    .isEmpty();
            assertThat(forms.generations())
                    .extracting(Generation::key, Generation::retention)
                    .containsExactly(
                            tuple("contact~1", Optional.empty()), tuple("contact", Optional.of(Lifespan.parse("6mo"))));
        }
        assertThat(DataFeature.inUse(kafka.newClients().tables())).containsExactly("file_generations");
    }

    @ParameterizedTest
    @CsvSource({"clinic, false, contact", "plumber, false, contact~1", "clinic, true, contact~1"})
    void theFileContinuesAConsoleFormOnlyIfItIsAnExactCopyOfOneThatExists(String to, boolean deleted, String key) {
        withFile("");
        kafka.store(FormRecords.FORM.put("contact", new FormRecords.StoredForm(CLINIC, deleted ? now : null, 0, null)));
        assertThat(withFile("contact: {to: " + to + "@example.com}").inForce().keyOf("contact"))
                .isEqualTo(key);
    }

    @Test
    void joinedFormsShareTheirKeysAndTheSettingsInForce() {
        withFile("contact: " + CLINIC);
        withFile("");
        withFile("contact: {to: locum@example.com}");
        kafka.store(FormRecords.JOINED.put("contact~1", new FormRecords.Joined(0)));
        Forms forms = withFile("contact: {to: locum@example.com}");
        assertThat(forms.inForce().keyOf("contact")).isEqualTo("contact");
        assertThat(forms.inForce().keysOf("contact")).containsOnly("contact", "contact~1");
        assertThat(forms.generations()).hasSize(1);
        assertThat(forms.withDeleted())
                .hasSize(2)
                .allSatisfy((key, form) ->
                        assertThat(form.mail().to()).containsExactly(Mailbox.parse("locum@example.com")));
    }

    @Test
    void aRemovalIsRecordedEvenIfKafkaWasAwayAtTheTime() {
        AtomicReference<Config> file = new AtomicReference<>(file("contact: " + CLINIC));
        KafkaClients clients = kafka.newClients();
        Forms forms = following(file::get, clients);
        FileForms records = recorder(file::get, forms, clients);
        records.record();
        kafka.refusesWrites = true;
        for (String version : List.of("", "contact: {to: plumber@example.com}")) {
            file.set(file(version));
            records.record();
        }
        assertThat(forms.inForce().settled()).isFalse();
        kafka.refusesWrites = false;
        records.record();
        assertThat(forms.inForce().keyOf("contact")).isEqualTo("contact~1");
        assertThat(forms.inForce().settled()).isTrue();
    }

    @Test
    void aProcessWithAnOutdatedFileKeepsToTheEarlierFormAndAnEditBackToItsSettingsIsStillAnEdit() {
        withFile("contact: " + CLINIC);
        withFile("");
        AtomicReference<Config> file = new AtomicReference<>(file("contact: {to: plumber@example.com}"));
        KafkaClients clients = kafka.newClients();
        Forms current = following(file::get, clients);
        FileForms records = recorder(file::get, current, clients);
        records.record();

        Forms outdated = withFile("contact: " + CLINIC);
        assertThat(outdated.withDeleted()).containsOnlyKeys("contact");
        assertThat(outdated.inForce().keyOf("contact")).isEqualTo("contact");

        file.set(file("contact: " + CLINIC));
        records.record();
        assertThat(current.inForce().keyOf("contact")).isEqualTo("contact~1");
    }

    @Test
    void theSeparationOutlivesTheWorkersTopic() {
        withFile("contact: " + CLINIC);
        withFile("");
        withFile("contact: {to: plumber@example.com}");
        kafka.create(MockKafka.TOPICS.workers());
        assertThat(withFile("contact: {to: plumber@example.com}").inForce().keyOf("contact"))
                .isEqualTo("contact~1");
    }

    @Test
    void theFormsOfARestoredFileThatIsNotInPlaceYetAreNotGone() {
        withFile("contact: " + CLINIC);
        awaited = Set.of("contact");
        withFile("");
        assertThat(withFile("contact: {to: locum@example.com}").inForce().keyOf("contact"))
                .isEqualTo("contact");
    }

    @Test
    void noGenerationIsSettledUntilTheRecordsHaveBeenRead() {
        Config file = file("contact: " + CLINIC);
        Forms forms = new Forms(() -> file, List.of());
        forms.follow(kafka.newClients().tables());
        assertThat(forms.inForce().settled()).isFalse();
        forms.catchUp();
        assertThat(forms.inForce().settled()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"'- a', 0", "'a -', 0", "'a - a', 0", "'a b', 1", "'a - b', 1", "'- a b', 1"})
    void aFormStartsEmptyOnlyWhenItPassesFromOneClientToAnother(String clients, int generation) {
        Forms forms = null;
        for (String client : clients.split(" ", -1)) {
            forms = withFile("contact: {to: a@example.com" + (client.equals("-") ? "" : ", client: " + client) + "}");
        }

        assertThat(forms.inForce().generationOf("contact")).isEqualTo(generation);
    }

    @Test
    void afterAHandoverEachClientHasItsOwnFormAndAnOutdatedProcessKeepsToTheEarlierOne() {
        withFile("contact: {to: a@example.com, client: a}");
        Tokens.Token old = new Tokens.Token("old", "contact", "a", time.instant());
        time.advance(Duration.ofMinutes(1));
        withFile("contact: {to: b@example.com, client: b}");

        assertThat(withFile("contact: {to: a@example.com, client: a}").inForce().keyOf("contact"))
                .isEqualTo("contact");
        InForce current = withFile("contact: {to: b@example.com, client: b}").inForce();
        assertThat(current.keysByClient()).isEqualTo(Map.of("a", Set.of("contact"), "b", Set.of("contact~1")));
        assertThat(current.valid(new Tokens(1, List.of(old))).tokens()).isEmpty();
    }

    /** A process that starts with this file. */
    private Forms withFile(String yaml) {
        Config file = file(yaml);
        KafkaClients clients = kafka.newClients();
        Forms forms = following(() -> file, clients);
        recorder(() -> file, forms, clients).record();
        return forms;
    }

    private FileForms recorder(Supplier<Config> file, Forms forms, KafkaClients clients) {
        return new FileForms(
                file,
                forms,
                clients.tables(),
                new RecordWriter(clients, Patience.OPERATOR),
                kafka.newWatch(file),
                () -> awaited,
                time);
    }

    private static Forms following(Supplier<Config> file, KafkaClients clients) {
        Forms forms = new Forms(file, List.of());
        forms.follow(clients.tables());
        forms.catchUp();
        return forms;
    }

    private static Config file(String forms) {
        return Configs.of("mail: {driver: inbox}\nclients: {a: {}, b: {}}\nforms: {" + forms + "}");
    }
}
