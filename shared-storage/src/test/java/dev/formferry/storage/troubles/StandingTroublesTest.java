package dev.formferry.storage.troubles;

import static dev.formferry.storage.records.RecordTypes.TROUBLE_REPORT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Trouble;
import dev.formferry.model.records.WorkerReport;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class StandingTroublesTest {
    private static final Trouble.Kind KIND = Trouble.Kind.CAPTCHA_BROKEN;

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final StandingTroubles troubles = kafka.newTroubles();

    @Test
    void onlyChangesAreWritten() {
        for (int second = 0; second < 10; second++) {
            troubles.end(KIND, "other");
            troubles.raise(KIND, "contact", "Two\nlines.");
        }
        assertThat(kafka.troubles(KIND)).containsExactly("Two lines.");
        assertThat(kafka.log("workers", 0)).hasSize(1);
    }

    @Test
    void newWordsKeepTheTimeAtWhichItBegan() {
        Instant began = time.instant();
        troubles.raise(KIND, "contact", "First.");
        time.advance(Duration.ofDays(2));
        troubles.raise(KIND, "contact", "Second.");
        assertThat(kafka.all(TROUBLE_REPORT)).containsExactly(new WorkerReport("ingest", began, "Second."));
    }

    @Test
    void anotherProcessEndsWhatAnEarlierReleaseRaised() {
        kafka.store(
                TROUBLE_REPORT.put("ingest/captcha_broken/contact", new WorkerReport("ingest", Instant.EPOCH, "Old.")));
        kafka.store(TROUBLE_REPORT.put("console/erasure_stuck/", new WorkerReport("console", Instant.EPOCH, "Old.")));
        troubles.endUnless(KIND, subject -> false);
        assertThat(kafka.all(TROUBLE_REPORT)).hasSize(1);
        troubles.end(Trouble.Kind.ERASURE_STUCK, "");
        assertThat(kafka.all(TROUBLE_REPORT)).isEmpty();
    }
}
