package dev.formferry.console.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.forms.FormDraft;
import dev.formferry.model.text.Views;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FormInputsTest {
    @Test
    void theChoiceOfRelayIsThereOnlyIfTheFileHasRelays() {
        assertThat(editor("", Set.of())).doesNotContainIgnoringCase("relay");
        assertThat(editor("florist", Set.of("florist", "bakery")))
                .contains(
                        "<option value=\"\">The main relay</option><option value=\"bakery\">bakery</option><option value=\"florist\" selected>florist</option></select>");
    }

    @Test
    void aRelayThatHasLeftTheFileStaysChosen() {
        assertThat(editor("bakery", Set.of()))
                .contains("<option value=\"bakery\" selected>", "The file has no relay bakery");
    }

    private static String editor(String relay, Set<String> relays) {
        Answer.Screen page =
                (Answer.Screen) FormInputs.of("orders", new FormDraft(Map.of("relay", relay)), relays, Map.of())
                        .page(Answer.Section.FORMS, "Edit", "/forms");
        return Views.html(page.view(), new Layout.Frame(page.title(), "", page.section(), true, true, true, true));
    }
}
