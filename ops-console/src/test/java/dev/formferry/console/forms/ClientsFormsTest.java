package dev.formferry.console.forms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.TestInstallation;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.troubles.StandingTroubles;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

/** Console forms that belong to clients. */
class ClientsFormsTest {
    private static final String FILE = """
            defaults: {uploads: true, captcha: {provider: altcha, secret: of-the-agency}}
            clients: {bakery: {defaults: {to: baker@example.com}}, clinic: {defaults: {to: doctor@example.com}}}
            """;

    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    private FormStore store;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "");
        here.file(FILE);
        store = here.one.get(FormStore.class);
    }

    @Test
    void aFormThatIsReadAndSavedGoesOnInheritingAndStoresNoInheritedSecret() {
        save("{'client': 'bakery', 'uploads': false, 'captcha': {'site-key': 'own'}}");

        store.save("shared", store.shown("shared"), any -> true);
        here.file(FILE.replace("baker@", "new@"));

        FormSettings form = here.inForce().config().forms().get("shared");
        assertThat(form.mail().to().get(0).address()).isEqualTo("new@example.com");
        assertThat(form.content().uploads()).isFalse();
        assertThat(form.spam().captcha().siteKey()).isEqualTo("own");
        assertThat(here.kafka.all(FormRecords.FORM).toString()).doesNotContain("of-the-agency");
    }

    @Test
    void aFormKeepsItsHistoryForItsFirstClientAndStartsEmptyForAnother() {
        save("{'to': 'first@example.com'}");
        Submission old = here.post("shared", "a@example.com");

        save("{'client': 'bakery'}");
        assertThat(here.inForce().keysOf("shared")).containsExactly(old.formKey());
        assertThat(here.inForce().keysOfClient("bakery")).containsExactly(old.formKey());

        assertThat(save("{'client': 'clinic'}")).anyMatch(warning -> warning.contains("starts empty"));
        assertThat(here.inForce().keysOf("shared")).doesNotContain(old.formKey());
        assertThat(here.inForce().keysOfClient("clinic")).containsExactly("shared~1");
        assertThat(here.inForce().keysOfClient("bakery")).containsExactly(old.formKey());
        assertThat(here.another
                        .get(Forms.class)
                        .of(old)
                        .orElseThrow()
                        .mail()
                        .to()
                        .get(0)
                        .address())
                .isEqualTo("baker@example.com");
    }

    @Test
    void aTimeWithoutAClientDoesNotMakeTheNextOneTheFirst() {
        save("{'client': 'bakery'}");
        Submission old = here.post("shared", "a@example.com");
        save("{'to': 'agency@example.com'}");
        store.delete("shared", any -> true);
        here.one.get(DeletedForms.class).restoreLast("shared");
        assertThat(here.inForce().keysOf("shared")).containsExactly(old.formKey());
        assertThat(here.inForce().keysOfClient("bakery")).isEmpty();

        save("{'client': 'clinic'}");

        assertThat(here.inForce().keysOf("shared")).doesNotContain(old.formKey());
    }

    @Test
    void aFormWhoseClientLeavesTheFileIsATroubleUntilItIsMended() {
        save("{'client': 'bakery'}");
        StandingTroubles troubles = here.one.get(StandingTroubles.class);

        here.file("");
        here.one.get(UnreadableForms.class).report();
        assertThat(troubles.textOf(Trouble.Kind.CONFIG_BROKEN, "the form shared")
                        .orElseThrow())
                .contains("takes no posts");
        assertThat(store.shown("shared").path("client").asString()).isEqualTo("bakery");

        save("{'to': 'a@example.com'}");
        here.one.get(UnreadableForms.class).report();
        assertThat(troubles.textOf(Trouble.Kind.CONFIG_BROKEN, "the form shared"))
                .isEmpty();
    }

    private List<String> save(String json) {
        return store.save("shared", JsonMapper.shared().readTree(json.replace('\'', '"')), any -> true);
    }
}
