package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.testing.Configs;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

class InlineTemplateTest {
    private static final Config FILE = Configs.of("mail: {driver: inbox}");

    @ParameterizedTest
    @ValueSource(strings = {"<p>Thanks", "Dear {{name}}", "Thanks\n"})
    void aConsoleFormKeepsATemplateThatIsGivenByItsText(String text) {
        FormSettings form = withReply(text).form();

        assertThat(form.mail().autoReply().html().template().source()).isEqualTo(text);
        assertThat(new FormWriter(FILE).write(form).at("/auto-reply/html").asString())
                .isEqualTo(text);
        assertThat(new FormWriter(FILE).digest(form))
                .isNotEqualTo(new FormWriter(FILE).digest(withReply("a/" + text).form()));
    }

    @Test
    void aConsoleFormStillReadsNoFile() {
        assertThat(withReply("/etc/hostname").mistakes()).containsOnlyKeys("auto-reply.html");
    }

    private static FormReader.Checked withReply(String html) {
        return new FormReader(FILE, List.of())
                .read(
                        "contact",
                        JsonMapper.shared()
                                .valueToTree(Map.of("to", "a@example.com", "auto-reply", Map.of("html", html))));
    }
}
