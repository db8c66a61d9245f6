package dev.formferry.storage.records;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RecordKindTest {
    @Test
    void everyKindIsFoundByItsOwnKeys() {
        assertThat(RecordKind.values()).allSatisfy(kind -> {
            String key =
                    (kind.prefix().isEmpty() || kind.prefix().endsWith("/")) ? kind.prefix() + "key" : kind.prefix();
            assertThat(RecordKind.of(kind.topic(), key)).contains(kind);
        });
    }

    @Test
    void aWorkerWhoseNameStartsLikeAKeyStillReportsTroubles() {
        assertThat(RecordKind.of(Topic.WORKERS, "retry-host-7f3a")).contains(RecordKind.TROUBLE_REPORT);
        assertThat(RecordKind.of(Topic.WORKERS, "restore-test-1/relay_failing/"))
                .contains(RecordKind.TROUBLE_REPORT);
        assertThat(RecordKind.of(Topic.INBOX, "later/key")).isEmpty();
    }

    @Test
    void theTopicsHaveTheirReleasedNamesAndLayouts() {
        Topics topics = new Topics("f.");

        assertThat(topics.partitioned()).containsExactly("f.submissions", "f.outcomes", "f.dead");
        assertThat(topics.compacted())
                .containsExactly("f.submissions", "f.outcomes", "f.dead", "f.cancelled", "f.claims", "f.workers");
        assertThat(topics.optional())
                .containsExactly("f.reports", "f.forms", "f.corrections", "f.marks", "f.filters", "f.inbox");
    }
}
