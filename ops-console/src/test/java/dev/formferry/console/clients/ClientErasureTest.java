package dev.formferry.console.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.console.TestInstallation;
import dev.formferry.console.activity.Activities;
import dev.formferry.console.changes.Blocking;
import dev.formferry.console.forms.FormStore;
import dev.formferry.model.config.Role;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.spam.BlockedSender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

class ClientErasureTest {
    private static final String FILE = """
            defaults: {to: a@example.com}
            clients: {bakery: {}, clinic: {}}
            forms: {visits: {client: clinic}}
            """;

    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "");
        here.file(FILE);
    }

    @Test
    void nothingOfTheClientIsLeftAndAllOfTheOthersIs() throws IOException {
        here.one.get(ClientStore.class).create("florist", "Flowers");
        here.one.get(ClientStore.class).setRole("florist", "flo@example.com", Role.MANAGER);
        save("orders", "florist");
        save("shared", "florist");
        Submission own = here.post("orders", "a@visitor.example", here.upload("cv", false));
        Submission earlier = here.post("shared", "b@visitor.example");
        here.one.get(Blocking.class).set(own.id(), true);
        save("shared", "clinic");
        Submission others = here.post("shared", "c@visitor.example");
        here.one.get(Blocking.class).set(others.id(), true);

        assertThat(here.one.get(ClientErasure.class).erase("florist")).isEqualTo(2);

        assertThat(Stream.of(own, earlier).map(here::leftOf)).allMatch(Set::isEmpty);
        assertThat(folder.resolve("cv")).doesNotExist();
        assertThat(here.leftOf(others)).contains(RecordKind.SUBMISSION);
        assertThat(here.kafka.all(BlockedSender.TYPE)).hasSize(1);
        assertThat(here.kafka.all(FormRecords.FORM))
                .extracting(FormRecords.StoredForm::client)
                .containsExactly("clinic");
        assertThat(here.inForce().config().clients()).containsOnlyKeys("bakery", "clinic");
        assertThat(here.one.get(ClientStore.class).gone()).isEmpty();
        assertThat(here.one.get(Activities.class).page(Set.of("florist"), "", 9).items())
                .isEmpty();

        save("orders", "bakery");
        assertThat(here.inForce().keysOf("orders")).doesNotContain(own.formKey());
    }

    @Test
    void aClientWhoseFormsAreStillInTheFileIsNotErased() {
        Submission post = here.post("visits", "a@visitor.example");

        assertThatThrownBy(() -> here.one.get(ClientErasure.class).erase("clinic"))
                .hasMessageContaining("configuration file");
        assertThat(here.leftOf(post)).isNotEmpty();
    }

    @Test
    void aClientThatHasLeftTheFileCanStillBeErased() {
        save("orders", "bakery");
        Submission post = here.post("orders", "a@visitor.example");
        here.file("");
        assertThat(here.one.get(ClientStore.class).gone()).containsExactly("bakery");

        here.one.get(ClientErasure.class).erase("bakery");

        assertThat(here.leftOf(post)).isEmpty();
        assertThat(here.one.get(ClientStore.class).gone()).isEmpty();
    }

    private void save(String form, String client) {
        here.one
                .get(FormStore.class)
                .save(form, JsonMapper.shared().createObjectNode().put("client", client), any -> true);
    }
}
