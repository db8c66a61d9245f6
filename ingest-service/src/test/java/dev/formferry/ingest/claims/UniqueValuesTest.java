package dev.formferry.ingest.claims;

import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.net.URLEncoder;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UniqueValuesTest {
    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private Config config = Posts.config("contact: {to: a@example.com, fields: {email: unique}}");

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> config, kafka, time);

    @Test
    void aPostThatIsStoredIsThankedAndKeepsItsValueThoughKafkaFailsJustAfterwards() throws Exception {
        ingest.afterEachPost = () -> kafka.refusesWrites = true;
        ingest.accepted("contact", "email", "a@example.com", "message", "First");
        kafka.refusesWrites = false;
        assertThat(kafka.all(CLAIM)).as("the hold").hasSize(1);

        ingest.report();
        time.advance(Duration.ofHours(1));

        assertThat(ingest.send(post("/f/contact")
                                .contentType(Posts.URLENCODED)
                                .content("email=a@example.com&message=Second"))
                        .getStatus())
                .isEqualTo(422);
    }

    @ParameterizedTest
    @CsvSource({
        "integer, 1, 01, 422",
        "integer, +1, 1, 422",
        "integer, 0, -0, 422",
        "integer, 10, 1, 200",
        "numeric, 1.5, 1.50, 422",
        "numeric, 1e2, 100, 422",
        "string, 1, 01, 200",
        "date, 2030-01-02, 2.1.2030, 422",
        "date, 2030-01-02, 2030-01-02 10:00, 200",
        "uuid, 0a1b2c3d-0000-4000-8000-00000000000e, 0A1B2C3D-0000-4000-8000-00000000000E, 422"
    })
    void aValueIsTakenHoweverItsRuleLetsItBeSpelled(String rule, String first, String second, int status)
            throws Exception {
        config = Posts.config("contact: {to: a@example.com, fields: {seat: %s|unique}}".formatted(rule));
        ingest.accepted("contact", "seat", first);

        assertThat(statusOfSeat(second)).isEqualTo(status);
    }

    @Test
    void aNumberThatWasClaimedAsTypedStaysTaken() throws Exception {
        config = Posts.config("contact: {to: a@example.com, fields: {seat: unique}}");
        ingest.accepted("contact", "seat", "007");
        config = Posts.config("contact: {to: a@example.com, fields: {seat: integer|unique}}");

        assertThat(statusOfSeat("007")).isEqualTo(422);
    }

    private int statusOfSeat(String seat) throws Exception {
        return ingest.send(post("/f/contact")
                        .contentType(Posts.URLENCODED)
                        .content("try=2&seat=" + URLEncoder.encode(seat, UTF_8)))
                .getStatus();
    }
}
