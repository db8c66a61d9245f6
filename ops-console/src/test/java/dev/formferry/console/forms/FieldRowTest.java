package dev.formferry.console.forms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.FieldRules;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

class FieldRowTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "in:small,large|required",
                "in:small,large|required\n",
                "in:small,large\r\nrequired\r\n",
                " in:small,large | required "
            })
    void aBarBetweenRulesSeparatesThemWhereverTheLinesBreak(String typed) {
        assertThat(new FieldRow("", "", false, typed).toRules()).containsExactly("in:small,large", "required");
    }

    @Test
    void aBarStaysWithinAPatternOrQuotes() {
        assertThat(new FieldRow(
                                "",
                                "",
                                false,
                                "regex:/^(a|url|b)\\/|c$/i|max:5|starts_with:\"a|b\",c\nnot_regex:^(x|y)$")
                        .toRules())
                .containsExactly("regex:/^(a|url|b)\\/|c$/i", "max:5", "starts_with:\"a|b\",c", "not_regex:^(x|y)$");
    }

    @Test
    void choicesAreTakenAsTheyAreTyped() {
        List<String> rules = new FieldRow("in", "Yes, please\n a|b \n\n12\" pizza", true, "").toRules();

        assertThat(FieldRules.of(rules).find("in").orElseThrow().parameters())
                .containsExactly("Yes, please", "a|b", "12\" pizza");
    }

    @Test
    void theControlsShowAFieldsRulesAndGiveThemBack() {
        FieldRow row = FieldRow.of(JsonMapper.shared()
                .valueToTree(List.of("max:9", "integer", "required", "in:1,2", "ends_with:1|,2", "regex:/1|2/")));

        assertThat(row).isEqualTo(new FieldRow("integer", "1\n2", true, "max:9|ends_with:\"1|\",2\nregex:/1|2/"));
        assertThat(row.toRules())
                .containsExactly("required", "integer", "in:1,2", "max:9", "ends_with:\"1|\",2", "regex:/1|2/");
    }

    @Test
    void aChoiceThatBecomesATextLosesItsChoices() {
        assertThat(new FieldRow("", "a", false, "")
                        .after(new FieldRow("in", "a", false, ""))
                        .toRules())
                .isEmpty();
    }
}
