package dev.formferry.console.forms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.FormDefaults;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class SettingsDiffTest {
    private static final JsonNode INHERITED =
            json("{'subject': 'A', 'cc': 'c@example.com', 'captcha': {'provider': 'altcha', 'secret': '(hidden)'}}");

    @Test
    void onlyWhatWasChangedBecomesTheFormsOwn() {
        assertThat(
                        ownAfter(
                                "{}",
                                "{'subject': 'A', 'captcha': {'provider': 'altcha', 'secret': '(hidden)', 'site-key': 'k'}, 'title': 'T'}"))
                .isEqualTo(json("{'cc': null, 'captcha': {'site-key': 'k'}, 'title': 'T'}"));
    }

    @Test
    void whatIsChangedBackToItsDefaultIsInheritedAgain() {
        assertThat(ownAfter(
                        "{'subject': 'B', 'cc': [], 'title': 'T', 'captcha': null}",
                        "{'subject': 'A', 'cc': ['c@example.com'], 'captcha': null}"))
                .isEqualTo(json("{'captcha': null}"));
    }

    @Test
    void aMergeKeepsWhatEitherPersonDid() {
        JsonNode opened = json(
                "{'title': 'Old', 'subject': 'Old', 'to': ['a', 'b'], 'fields': {'x': '1', 'y': '2'}, 'button': 'Go'}");
        JsonNode mine = json(
                "{'title': 'Mine', 'subject': 'Old', 'to': ['b', 'c'], 'fields': {'x': '1', 'y': '3'}, 'button': 'Go'}");
        JsonNode saved =
                json("{'title': 'Theirs', 'subject': 'New', 'to': ['a', 'b', 'd'], 'fields': {'y': '2', 'z': '4'}}");

        assertThat(SettingsDiff.merge(opened, mine, saved))
                .isEqualTo(json(
                        "{'title': 'Mine', 'subject': 'New', 'to': ['b', 'd', 'c'], 'fields': {'y': '3', 'z': '4'}}"));
    }

    private static JsonNode ownAfter(String own, String after) {
        JsonNode before = new FormDefaults((ObjectNode) INHERITED).under(json(own));
        return SettingsDiff.onto((ObjectNode) json(own), before, json(after), INHERITED);
    }

    private static JsonNode json(String text) {
        return JsonMapper.shared().readTree(text.replace('\'', '"'));
    }
}
