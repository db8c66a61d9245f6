package dev.formferry.model.forms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.MockKafka;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.tokens.Tokens;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormsTest {

    private static final String CLINIC = "{\"to\": \"clinic@example.com\"}";

    private final SettableTime time = new SettableTime();

    private final MockKafka kafka = new MockKafka(time);

    private final Instant now = time.instant();

    @BeforeEach
    void makeTheTopic() {
        kafka.create(MockKafka.TOPICS.forms());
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
                        .to())
                .containsExactly(Mailbox.parse("clinic@example.com"));
        assertThat(forms.inForce().valid(new Tokens(1, List.of(old, fresh))).tokens())
                .containsExactly(fresh);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            to: Clinic <CLINIC@example.com>, title: New       | true  | 0 | contact
            to: plumber@example.com                           | true  | 0 | contact~-1
            to: clinic@example.com, viewers: a@example.com    | true  | 0 | contact~-1
            to: clinic@example.com, bcc: a@example.com        | true  | 2 | contact~-1
            to: plumber@example.com                           | false | 2 | contact~2
            to: plumber@example.com                           | true  |   | contact
            """)
    void aFormInTheFileContinuesADeletedOneOnlyForTheSameReaders(
            String settings, boolean deleted, Integer generation, String key) {
        kafka.store(FormRecords.FORM.put(
                "contact", new FormRecords.StoredForm(CLINIC, deleted ? now : null, generation, null)));

        assertThat(withFile("contact: {" + settings + "}").inForce().keyOf("contact"))
                .isEqualTo(key);
    }

    @Test
    void aFormThatTheFileHasContinuedMayGetOtherReaders() {
        kafka.store(
                FormRecords.FORM.put("contact", new FormRecords.StoredForm(CLINIC, now, 2, null).continuedInTheFile()));

        assertThat(withFile("contact: {to: later@example.com}").inForce().keyOf("contact"))
                .isEqualTo("contact~2");
    }

    private Forms withFile(String yaml) {
        Config file = Configs.of("mail: {driver: inbox}\nforms: {" + yaml + "}");
        Forms forms = new Forms(() -> file, List.of());
        forms.follow(kafka.newClients().tables());
        forms.catchUp();
        return forms;
    }
}
