package dev.formferry.console.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.console.SteppedConsole;
import dev.formferry.console.TestInstallation;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.index.NotFound;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** What a form's name means as forms are made, deleted, restored and joined, at two consoles. */
class FormLivesTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "contact: {to: owner@example.com}");
    }

    @Test
    void aNewFormStartsEmptyEvenWithTheSameSettingsAndARestoreContinuesTheOldOne() {
        create(here.one, "clinic");
        Submission old = here.post("shared", "a@example.com");
        here.one.get(SiteTokens.class).create("shared");
        delete(here.one);

        create(here.another, "clinic");
        assertThat(here.inForce().keysOf("shared")).doesNotContain(old.formKey());
        assertThat(here.another.get(SiteTokens.class).of("shared")).isEmpty();
        assertThatThrownBy(() -> here.one.get(DeletedForms.class).restore("shared~0"))
                .isInstanceOf(Refused.class)
                .hasMessageContaining("Another form has the name");

        delete(here.one);
        here.another.get(DeletedForms.class).restore("shared~0");
        assertThat(here.inForce().keysOf("shared")).containsExactly(old.formKey());
    }

    @Test
    void aConsoleWhoseTableLagsNeitherMakesAFormTwiceNorSavesOverAChange() {
        create(here.one, "clinic");
        String opened =
                here.one.get(FormStore.class).version("shared").orElseThrow().tag();

        assertThatThrownBy(() -> create(here.another, "plumber")).hasMessageContaining("a form of this name already");
        here.another.get(FormStore.class).save("shared", settings("locum"), any -> true);

        assertThatThrownBy(() ->
                        here.one.get(FormStore.class).save("shared", settings("clinic"), Optional.of(opened)::equals))
                .isInstanceOf(Stale.class);
        assertThat(here.one.get(FormStore.class).shown("shared").toString()).contains("locum");
    }

    @Test
    void aPageOfADeletedFormCannotChangeTheFormThatHasItsNameNow() {
        create(here.one, "clinic");
        String opened = here.inForce().numberedOf("shared");
        delete(here.another);
        create(here.another, "plumber");

        assertThatThrownBy(() -> here.one
                        .get(FormChanges.class)
                        .ifStill(
                                "shared",
                                opened,
                                () -> here.one.get(SiteTokens.class).create("shared")))
                .isInstanceOf(Stale.class);
        assertThat(here.kafka.all(FormRecords.TOKEN)).isEmpty();
    }

    @Test
    void waitingMailFindsItsOwnFormWhereverACrashCutsTheNextFormsCreationShort() {
        create(here.one, "clinic");
        Submission waiting = here.post("shared", "a@example.com");
        delete(here.one);

        for (int write = 0; here.inForce().config().form("shared").isEmpty(); write++) {
            here.one.interrupt(() -> create(here.one, "plumber"), write, () -> {
                throw new SteppedConsole.Crash();
            });
            assertThat(recipientOf(waiting)).isEqualTo("clinic@example.com");
        }

        assertThat(recipientOf(here.post("shared", "b@example.com"))).isEqualTo("plumber@example.com");
    }

    @Test
    void joiningGivesTheEarlierSubmissionsToThePresentFormOnce() {
        create(here.one, "clinic");
        Submission old = here.post("shared", "a@example.com");
        delete(here.one);
        create(here.one, "locum");
        here.one.sweep();
        here.another.sweep();

        here.one.get(DeletedForms.class).join("shared", null);

        assertThat(here.inForce().keysOf("shared")).contains(old.formKey());
        assertThat(recipientOf(old)).isEqualTo("locum@example.com");
        assertThatThrownBy(() -> here.another.get(DeletedForms.class).join("shared", null))
                .isInstanceOf(NotFound.class);
    }

    @Test
    void aDeletedFormsSettingsStayForAsLongAsItsSubmissionsDoAndItsNumberForEver() {
        here.one.get(FormStore.class).create("shared", settings("clinic").put("retention", "30d"));
        Submission old = here.attempt(here.post("shared", "a@example.com"), State.SENT);
        delete(here.one);

        here.time.advance(Duration.ofDays(2));
        here.one.get(FormUpkeep.class).forgetDeleted();
        assertThat(here.kafka.all(FormRecords.FORM)).hasSize(1);

        here.time.advance(Duration.ofDays(29));
        here.one.sweep();
        here.one.get(FormUpkeep.class).forgetDeleted();
        assertThat(here.leftOf(old)).isEmpty();
        assertThat(here.kafka.all(FormRecords.FORM)).isEmpty();

        create(here.another, "clinic");
        assertThat(here.inForce().keysOf("shared")).doesNotContain(old.formKey());
    }

    @Test
    void aFormOfTheFileCannotBeChanged() {
        assertThatThrownBy(() -> here.one.get(FormStore.class).save("contact", settings("other"), any -> true))
                .hasMessageContaining("is in the configuration file");
        assertThat(here.kafka.all(FormRecords.FORM)).isEmpty();
    }

    private String recipientOf(Submission post) {
        here.inForce();
        return here.another
                .get(Forms.class)
                .of(post)
                .orElseThrow()
                .mail()
                .to()
                .get(0)
                .address();
    }

    private static void create(SteppedConsole console, String owner) {
        console.get(FormStore.class).create("shared", settings(owner));
    }

    private static void delete(SteppedConsole console) {
        console.get(FormStore.class).delete("shared", any -> true);
    }

    private static ObjectNode settings(String owner) {
        return JsonMapper.shared().createObjectNode().put("to", owner + "@example.com");
    }
}
