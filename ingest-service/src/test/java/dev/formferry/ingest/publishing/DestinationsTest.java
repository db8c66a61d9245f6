package dev.formferry.ingest.publishing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Limit;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;

class DestinationsTest {

    private final SettableTime time = new SettableTime();

    private final MockKafka kafka = new MockKafka(time);

    private final Config config = Posts.config("""
            contact: {to: a@example.com, rate-limit: none, auto-reply: {max-per-day: 4, per-day: 2}}
            other: {to: a@example.com, auto-reply: {max-per-day: 4}}
            plain: {to: a@example.com, rate-limit: none, auto-reply: true}
            lifted: {to: a@example.com, rate-limit: none, auto-reply: {max-per-day: none}}""");

    @AutoClose
    private final TestIngest first = new TestIngest(() -> config, kafka, time);

    @AutoClose
    private final TestIngest second = new TestIngest(() -> config, kafka, time);

    private int posts;

    @Test
    void aFormSendsSoManyAutoRepliesADayFromAllProcessesTogether() throws Exception {
        for (int victim = 0; victim < 4; victim++) {
            assertThat(post(victim % 2 == 0 ? first : second, "contact", "v" + victim)
                            .destinations())
                    .contains(Destination.AUTO_REPLY);
        }

        for (TestIngest ingest : List.of(first, second)) {
            Submission late = post(ingest, "contact", "late");
            assertThat(late.destinations()).containsExactly(Destination.OWNER);
            assertThat(late.noAutoReply()).contains("limit of 4", "max-per-day");
        }
        assertThat(post(first, "other", "v9").noAutoReply()).isNull();
        time.advance(Duration.ofHours(24));
        assertThat(post(second, "contact", "v9").destinations()).contains(Destination.AUTO_REPLY);
    }

    @Test
    void aHundredIsTheDefaultAndTheOperatorIsToldUntilAPlaceIsFree() throws Exception {
        for (int victim = 0; victim < 100; victim++) {
            assertThat(post(first, "plain", "v" + victim).noAutoReply()).isNull();
            post(first, "lifted", "v" + victim);
        }
        assertThat(post(first, "lifted", "late").noAutoReply()).isNull();
        assertThat(post(first, "plain", "late").noAutoReply()).contains("limit of 100");
        first.report();
        first.report();
        assertThat(kafka.troubles(Trouble.Kind.AUTO_REPLIES_CAPPED))
                .singleElement()
                .asString()
                .contains("The form plain");

        time.advance(Duration.ofHours(24));
        first.report();
        assertThat(kafka.troubles(Trouble.Kind.AUTO_REPLIES_CAPPED)).isEmpty();
    }

    @Test
    void aFormWithATokenOrACaptchaHasNoLimitByDefault() {
        assertThat(Posts.config("""
                a: {store-only: true, auto-reply: true, auth: token}
                b: {store-only: true, auto-reply: true, captcha: {provider: altcha, secret: s}}""").forms().values())
                .extracting(FormSettings::repliesPerDay)
                .containsOnly(Limit.NONE);
    }

    @Test
    void anAddressPastItsOwnLimitTakesNoneOfTheFormsPlaces() throws Exception {
        post(first, "contact", "same");
        post(first, "contact", "same");
        for (int again = 0; again < 5; again++) {
            assertThat(post(first, "contact", "same").noAutoReply()).contains("this address");
        }

        assertThat(post(first, "contact", "new").destinations()).contains(Destination.AUTO_REPLY);
    }

    @Test
    void aPostThatIsRefusedGivesItsPlaceBack() throws Exception {
        for (int tries = 0; tries < 3; tries++) {
            assertThat(first.send(MockMvcRequestBuilders.post("/f/contact")
                                    .contentType(Posts.URLENCODED)
                                    .content("fail=kafka&email=v" + tries + "@example.com"))
                            .getStatus())
                    .isEqualTo(503);
        }

        for (int visitor = 0; visitor < 4; visitor++) {
            assertThat(post(first, "contact", "w" + visitor).noAutoReply()).isNull();
        }
    }

    @Test
    void aFloodPastTheLimitWritesNoClaims() throws Exception {
        for (int victim = 0; victim < 20; victim++) {
            post(first, "contact", "v" + victim);
        }

        assertThat(kafka.log(MockKafka.TOPICS.nameOf(Topic.CLAIMS), 0)).hasSize(8);
    }

    private Submission post(TestIngest ingest, String form, String visitor) throws Exception {
        return ingest.accepted(form, "email", visitor + "@example.com", "message", "Number " + posts++);
    }
}
