package dev.formferry.ingest.spam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.storage.troubles.PastTrouble;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class CaptchaReportsTest {
    private static final String FORM =
            "{mail: {driver: inbox}, alerts: {to: ops@example.test}, forms: {contact: {to: a@example.test%s}}}";
    private static final Captcha.Finding OUTAGE = new Captcha.Unverified("the captcha provider could not be reached");

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private Config config = Configs.of(FORM.formatted(", captcha: {provider: turnstile, secret: s}"));
    private final CaptchaReports reports = newProcess();

    @Test
    void aBrokenCaptchaStandsUntilAnyProcessVerifiesAnAnswer() {
        reports.note("contact", OUTAGE);
        reports.report();
        time.advance(Duration.ofDays(7));
        CaptchaReports restarted = newProcess();
        restarted.report();
        assertThat(kafka.troubles(Trouble.Kind.CAPTCHA_BROKEN))
                .singleElement()
                .asString()
                .contains("contact", "could not be reached");

        restarted.note("contact", new Captcha.Human());
        restarted.report();
        assertThat(kafka.troubles(Trouble.Kind.CAPTCHA_BROKEN)).isEmpty();
    }

    @Test
    void itEndsWhenTheCaptchaIsTakenOff() {
        reports.note("contact", OUTAGE);
        reports.report();
        config = Configs.of(FORM.formatted(""));
        reports.report();
        assertThat(kafka.troubles(Trouble.Kind.CAPTCHA_BROKEN)).isEmpty();
    }

    @Test
    void anOutageOfOnePostIsLeftForTheAlertsEvenIfKafkaFailsAtFirst() {
        reports.note("contact", OUTAGE);
        reports.note("contact", new Captcha.Human());
        kafka.refusesWrites = true;
        assertThatThrownBy(reports::report).isInstanceOf(Problem.class);
        kafka.refusesWrites = false;
        reports.report();
        assertThat(kafka.troubles(Trouble.Kind.CAPTCHA_BROKEN)).isEmpty();
        assertThat(kafka.all(PastTrouble.TYPE))
                .extracting(PastTrouble::kind)
                .containsExactly(Trouble.Kind.CAPTCHA_BROKEN);
    }

    @Test
    void doubtedBotsAmongPeopleWriteNothing() {
        for (int post = 1; post < 100; post++) {
            reports.note("contact", post % 10 == 0 ? new Captcha.Human() : new Captcha.Doubtful("its score is low"));
            reports.report();
        }
        assertThat(kafka.log("workers", 0)).isEmpty();
    }

    private CaptchaReports newProcess() {
        return new CaptchaReports(() -> config, kafka.newTroubles());
    }
}
