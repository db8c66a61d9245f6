package dev.formferry.storage.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.text.Resources;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** The samples are what users have in their topics. Never edit one: add a folder for a new version. */
class StoredRecordsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "submission",
                "retry",
                "unreadable",
                "outcome",
                "worker",
                "claim",
                "many-destinations",
                "correction",
                "delivery-report",
                "form"
            })
    void aVersionOneRecordOpensWhole(String kind) throws Exception {
        byte[] stored = sample(kind);
        assertThat(JsonMapper.shared().readTree(Envelope.read(stored).toBytes()))
                .isEqualTo(JsonMapper.shared().readTree(stored));
    }

    @Test
    void aVersionOneRetryMeansWhatItMeant() throws Exception {
        Outcome outcome = Envelope.read(sample("retry")).outcome();
        assertThat(outcome.state()).isEqualTo(State.RETRYING);
        assertThat(outcome.destination()).isEqualTo(Destination.OWNER);
        assertThat(outcome.history().reached()).containsExactly("first@example.com");
        assertThat(outcome.deadKey()).isEqualTo("1ma5ddeqxwcx5fejbkvmkef8/mail/1");
    }

    @Test
    void aPropertyFromALaterReleaseIsIgnored() throws Exception {
        byte[] later = new String(sample("submission"), UTF_8)
                .replace("\"form\":", "\"added\":[1],\"form\":")
                .getBytes(UTF_8);
        assertThat(Envelope.read(later)
                        .submission()
                        .field("message")
                        .orElseThrow()
                        .text())
                .isEqualTo("Grüße\naus Köln");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"version":2,"submission":7}                  | from a newer release
            {"version":1,"submission":{"id":"private"}}   | does not have the shape
            {}                                            | no format version
            null                                          | no format version
            private                                       | not JSON
            """)
    void whatCannotBeReadSaysWhyWithoutQuotingIt(String record, String reason) {
        assertThatThrownBy(() -> Envelope.read(record.getBytes(UTF_8)))
                .hasMessageContaining(reason)
                .hasMessageNotContaining("private");
    }

    @Test
    void aLongHistoryKeepsItsFirstAndItsLatestAttempts() {
        History history = History.NONE;
        for (int n = 1; n <= 500; n++) {
            history =
                    history.after(new History.Attempt(Instant.ofEpochSecond(n), State.RETRYING, "try " + n), List.of());
        }
        assertThat(history.count()).isEqualTo(500);
        assertThat(history.attempts())
                .hasSize(100)
                .first()
                .extracting(History.Attempt::answer)
                .isEqualTo("try 1");
        assertThat(history.lastAnswer()).isEqualTo("try 500");
        assertThat(history.failingSince()).isEqualTo(Instant.ofEpochSecond(1));
    }

    @Test
    void derivedIdsNeverChange() {
        // Ingest processes of two releases must agree on the id of a repeated post.
        assertThat(SubmissionIds.derive(List.of("key", "content")))
                .isEqualTo("bkzgfrbmh4cr9kpnryabexrg")
                .isNotEqualTo(SubmissionIds.derive(List.of("keyc", "ontent")));
    }

    private static byte[] sample(String kind) {
        return Resources.text("records/v1/" + kind + ".json").getBytes(UTF_8);
    }
}
