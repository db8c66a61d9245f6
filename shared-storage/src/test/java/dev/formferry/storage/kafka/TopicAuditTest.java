package dev.formferry.storage.kafka;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicAuditTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cleanup.policy=delete retention.ms=604800000                     | true
            cleanup.policy=compact,delete retention.ms=604800000             | true
            cleanup.policy=delete retention.ms=-1 retention.bytes=1000000000 | true
            cleanup.policy=delete retention.ms=-1 retention.bytes=-1         | false
            cleanup.policy=compact retention.ms=604800000                    | false
            cleanup.policy=delete retention.ms=infinite                      | false
            """)
    void aTopicLosesRecordsIfKafkaMayDeleteThem(String settings, boolean loses) {
        assertThat(audit(settings).losses())
                .hasSize(loses ? 1 : 0)
                .allMatch(loss -> loss.endsWith("--topic posts --add-config cleanup.policy=compact"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            max.compaction.lag.ms=9223372036854775807                | Erased text can stay
            max.message.bytes=1048588                                | do not fit
            min.insync.replicas=1 flush.messages=9223372036854775807 | A power cut
            unclean.leader.election.enable=true                      | A broker's failure
            """)
    void aSettingThatWeakensAnotherPromiseIsAWarning(String settings, String warning) {
        assertThat(audit(settings).warnings()).singleElement().asString().contains(warning, "--add-config");
        assertThat(audit(settings).losses()).isEmpty();
    }

    @Test
    void settingsThatAServiceHidesAreNoFinding() {
        assertThat(audit("other=1")).isEqualTo(TopicAudit.NONE);
    }

    private static TopicAudit audit(String settings) {
        return TopicAudit.of(new TreeMap<>(Map.of(
                "posts",
                Stream.of(settings.split(" ", -1))
                        .map(pair -> pair.split("=", 2))
                        .collect(toMap(pair -> pair[0], pair -> pair[1])))));
    }
}
