package dev.formferry.ingest.spam;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Client;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestAkismet;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AkismetChecksTest {

    private final SettableTime time = new SettableTime();

    private final MockKafka kafka = new MockKafka(time);

    @AutoClose
    private final TestAkismet akismet = new TestAkismet();

    private volatile Config config = configWith(akismet.setting(TestAkismet.KEY));

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> config, kafka, time);

    private final AtomicInteger posts = new AtomicInteger();

    @Test
    void akismetGetsWhatItsSpecAsksForAndItsVerdictHolds() throws Exception {
        Submission spam = ingest.accepted(
                "contact", "name", "Zoë", "email", "z@example.com", "password", "secret", "message", "A casino & more");

        assertThat(spam.spam()).isEqualTo(Doubt.AKISMET.reason());
        assertThat(spam.client()).isEqualTo(new Client("127.0.0.1", "A browser", "https://site.example/contact"));
        assertThat(akismet.calls)
                .singleElement()
                .extracting(TestAkismet.Call::parameters)
                .isEqualTo(Map.ofEntries(
                        Map.entry("api_key", TestAkismet.KEY),
                        Map.entry("blog", "https://site.example"),
                        Map.entry("user_ip", "127.0.0.1"),
                        Map.entry("user_agent", "A browser"),
                        Map.entry("referrer", "https://site.example/contact"),
                        Map.entry("permalink", "https://site.example/contact"),
                        Map.entry("comment_type", "contact-form"),
                        Map.entry("comment_author", "Zoë"),
                        Map.entry("comment_author_email", "z@example.com"),
                        Map.entry("comment_content", "A casino & more"),
                        Map.entry("comment_date_gmt", "2030-01-01T00:00:00Z")));
        assertThat(post("A table").spam()).isNull();
    }

    @Test
    void aVisitorsAddressIsKeptOnlyWhereThatIsAskedFor() throws Exception {
        config = configWith("");
        assertThat(post("casino").client()).isNull();

        config = configWith("keep-ip: true");
        assertThat(post("casino").client()).isEqualTo(new Client("127.0.0.1", null, null));
        assertThat(akismet.calls).isEmpty();
    }

    @Test
    void anOutageHoldsNoPostAndIsNoTrouble() throws Exception {
        akismet.down = true;
        assertThat(post("casino").spam()).isNull();
        assertThat(troubles()).isEmpty();

        akismet.down = false;
        assertThat(post("casino").spam()).isNotNull();
        assertThat(ingest.meters
                        .counter("formferry.akismet.checks", "form", "contact", "verdict", "none")
                        .count())
                .isOne();
    }

    @Test
    void whileAkismetIsSilentOnlyOneVisitorAtATimeWaitsForIt() throws Exception {
        config = configWith(akismet.setting(TestAkismet.KEY + ", timeout: 200ms"));
        CompletableFuture<Void> silence = new CompletableFuture<>();
        akismet.delay = silence::join;
        assertThat(post("casino").spam()).isNull();

        config = configWith(akismet.setting(TestAkismet.KEY + ", timeout: 1m"));
        CompletableFuture<Void> asked = new CompletableFuture<>();
        akismet.delay = () -> {
            if (akismet.calls.stream().anyMatch(call -> call.toString().contains("The trial"))) {
                asked.complete(null);
            }
            silence.join();
        };
        FutureTask<Submission> trial = new FutureTask<>(() -> post("The trial"));
        new Thread(trial).start();
        asked.get();

        assertThat(post("Another casino").spam()).isNull();
        silence.complete(null);
        trial.get();
        assertThat(akismet.calls).noneMatch(call -> call.toString().contains("Another"));
    }

    @Test
    void aRefusedKeyIsATroubleUntilAkismetTakesTheKey() throws Exception {
        config = configWith(akismet.setting("wrong-key"));
        assertThat(post("casino").spam()).isNull();
        assertThat(troubles())
                .singleElement()
                .asString()
                .contains("contact", "refuses the key", "unable to verify")
                .doesNotContain("wrong-key");

        time.advance(Duration.ofDays(1));
        akismet.down = true;
        assertThat(troubles()).hasSize(1);
        assertThat(troubles()).hasSize(1);
        assertThat(akismet.calls("verify-key")).hasSize(2);

        akismet.down = false;
        config = configWith(akismet.setting(TestAkismet.KEY));
        assertThat(troubles()).isEmpty();
    }

    @Test
    void theTroubleEndsWhenTheFormNoLongerUsesAkismet() throws Exception {
        config = configWith(akismet.setting("wrong-key"));
        post("Hello");
        assertThat(troubles()).hasSize(1);

        config = configWith("");
        assertThat(troubles()).isEmpty();
    }

    private Submission post(String message) throws Exception {
        return ingest.accepted("contact", "message", message + " " + posts.incrementAndGet());
    }

    private List<String> troubles() {
        ingest.report();
        return kafka.troubles(Trouble.Kind.AKISMET_REFUSED);
    }

    private static Config configWith(String setting) {
        return Posts.config("contact: {to: a@example.com, " + setting + "}");
    }
}
