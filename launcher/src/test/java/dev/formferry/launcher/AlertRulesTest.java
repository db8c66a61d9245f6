package dev.formferry.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Tools;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.TextFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AlertRulesTest {
    /** A trouble that stops mail is covered by the rule on formferry_flowing, and two others have a gauge of their own. */
    @ParameterizedTest
    @EnumSource(
            names = {"BEHIND", "DEAD_LETTERS"},
            mode = EnumSource.Mode.EXCLUDE)
    void everyTroubleHasARule(Trouble.Kind kind) {
        assertThat(TextFiles.read(Path.of("../examples/prometheus-alerts.yml")))
                .containsPattern(kind.stopsMail() ? "formferry_flowing" : "[\"|]" + kind.label() + "[\"|]");
    }

    @Test
    void theRulesFireWhenTheyShouldAndOnlyThen() {
        assertThat(Tools.run("promtool", "test", "rules", "../examples/prometheus-alerts.test.yml"))
                .contains("SUCCESS");
    }
}
