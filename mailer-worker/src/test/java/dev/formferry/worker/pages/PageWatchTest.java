package dev.formferry.worker.pages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestSite;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageWatchTest {
    private static final String FORM = "<form action=//forms.example/f/%s method=post><input name=%s></form>";

    @AutoClose
    private final TestSite site = new TestSite();

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private Config config = withContact("fields: {email: required}, pages: '" + site.address("/") + "'");
    private final PageWatch watch = newLeader();

    @Test
    void aRedesignIsNoticedWithinADayAndItsMendingWithinAnHour() {
        site.page("/", FORM.formatted("contact", "email"));
        pass(Duration.ofHours(12));
        site.page("/", FORM.formatted("contact", "e-mail"));
        pass(Duration.ofHours(11));
        assertThat(site.requests).hasValue(1);
        pass(Duration.ofHours(12));
        assertThat(standing())
                .singleElement()
                .asString()
                .contains(site.address("/").toString(), "the form contact", "name=\"email\"");
        assertThat(kafka.log("workers", 0)).hasSize(1);

        site.page("/", FORM.formatted("contact", "email"));
        pass(Duration.ofMinutes(70));
        assertThat(standing()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pages: '%s'",
                "fields: {email: required}",
                "enabled: false, fields: {email: required}, pages: '%s'"
            })
    void aChangeOfTheSettingsEndsItAtOnce(String settings) {
        site.page("/", FORM.formatted("contact", "e-mail"));
        watch.checkNext();
        assertThat(standing()).hasSize(1);
        config = withContact(settings.formatted(site.address("/")));
        watch.checkNext();
        assertThat(standing()).isEmpty();
    }

    @Test
    void anOperatorsRetryChecksAtOnce() {
        site.page("/", FORM.formatted("contact", "email"));
        watch.checkNext();
        site.page("/", FORM.formatted("newsletter", "email"));
        watch.checkAllAgain();
        watch.checkNext();
        assertThat(standing())
                .singleElement()
                .asString()
                .contains("has no form element that posts to the form contact");
    }

    @Test
    void aSiteThatIsDownForAWhileNeitherRaisesNorEndsIt() {
        pass(Duration.ofDays(1));
        site.page("/", "<h1>Back soon</h1>");
        pass(Duration.ofDays(1));
        assertThat(standing()).isEmpty();

        site.page("/", FORM.formatted("contact", "e-mail"));
        pass(Duration.ofHours(2));
        site.answer("/", 503, Map.of(), new byte[0]);
        newLeader().checkNext();
        assertThat(standing()).singleElement().asString().contains("name=\"email\"");

        site.page("/", "<h1>Back soon</h1><script src=counter.js></script>");
        newLeader().checkNext();
        assertThat(standing()).singleElement().asString().contains("now cannot be checked");
    }

    @Test
    void aMismatchThatKafkaDoesNotTakeIsCheckedAgainAfterAPause() {
        site.page("/", FORM.formatted("contact", "e-mail"));
        kafka.refusesWrites = true;
        assertThatThrownBy(watch::checkNext).isInstanceOf(Problem.class);
        watch.checkNext();
        assertThat(site.requests).hasValue(1);

        kafka.refusesWrites = false;
        pass(Duration.ofMinutes(20));
        assertThat(standing()).hasSize(1);
    }

    @Test
    void aPageThatStaysUnreadableIsTold() {
        pass(Duration.ofHours(74));
        assertThat(standing()).singleElement().asString().contains("HTTP 404", "three days");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<script src=app.js></script>",
                "<form action=//forms.example/f/contact method=post><input name=email></form><form action=//forms.example/f/newsletter></form>"
            })
    void aScriptsFormAndAnotherFormsMismatchRaiseNothing(String html) {
        site.page("/", html);
        watch.checkNext();
        assertThat(site.requests).hasValue(1);
        assertThat(standing()).isEmpty();
    }

    private static Config withContact(String settings) {
        return Configs.of(
                "{mail: {driver: inbox}, public-url: 'https://forms.example', forms: {newsletter: {to: a@example.test}, contact: {to: a@example.test, "
                        + settings + "}}}");
    }

    private PageWatch newLeader() {
        return new PageWatch(new Forms(() -> config, List.of()), null, kafka.newTroubles(), time);
    }

    private void pass(Duration span) {
        for (long minutes = 0; minutes < span.toMinutes(); minutes += 10) {
            watch.checkNext();
            time.advance(Duration.ofMinutes(10));
        }
    }

    private List<String> standing() {
        return kafka.troubles(Trouble.Kind.SITE_MISMATCH);
    }
}
