package dev.formferry.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Tools;
import dev.formferry.model.records.Trouble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AlertRulesTest {
    /** Prometheus gets the gauges of a worker that has this one trouble. */
    @ParameterizedTest
    @EnumSource
    void aTroubleFiresOneAlertOnceItLastsAndPagesOnlyIfItStopsMail(Trouble.Kind kind, @TempDir Path folder)
            throws IOException {
        String test = """
                rule_files: ['%s']
                tests:
                  - interval: 1m
                    input_series:
                      - {series: formferry_workers, values: 1x70}
                      - {series: 'formferry_trouble{kind="%s"}', values: 1x70}
                      - {series: formferry_flowing, values: '%dx70'}
                      - {series: formferry_oldest_waiting_seconds, values: '%dx70'}
                      - {series: formferry_dead_letters, values: '%dx70'}
                    promql_expr_test:
                      - expr: &firing count by (severity) (ALERTS{alertstate="firing"})
                        eval_time: 2m
                        exp_samples: []
                      - expr: *firing
                        eval_time: 61m
                        exp_samples: [{labels: '{severity="%s"}', value: 1}]
                """.formatted(
                        Path.of("../examples/prometheus-alerts.yml").toRealPath(),
                        kind.label(),
                        kind.stopsMail() ? 0 : 1,
                        kind == Trouble.Kind.BEHIND ? 1000 : 0,
                        kind == Trouble.Kind.DEAD_LETTERS ? 1 : 0,
                        kind.stopsMail() ? "page" : "warning");
        assertPasses(Files.writeString(folder.resolve("test.yml"), test));
    }

    @Test
    void theRulesFireWhenTheyShouldAndOnlyThen() {
        assertPasses(Path.of("../examples/prometheus-alerts.test.yml"));
    }

    private static void assertPasses(Path test) {
        assertThat(Tools.run("promtool", "test", "rules", test.toString())).contains("SUCCESS");
    }
}
