package dev.formferry.console.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.console.TestInstallation;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.forms.FormStore;
import dev.formferry.model.config.ClientSettings;
import dev.formferry.model.config.Role;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

class ClientStoreTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    private ClientStore clients;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "");
        here.file("clients: {clinic: {people: {cy@example.com: manager}}}");
        clients = here.one.get(ClientStore.class);
        clients.create("bakery", "The Corner Bakery");
    }

    @Test
    void peopleAreAddedToAnyClientAndTheFilesOwnStayAsTheyAre() {
        clients.setRole("bakery", " Bo <Bo@Example.com> ", Role.MANAGER);
        clients.setRole("clinic", "al@example.com", Role.READER);
        clients.setRole("clinic", "al@example.com", Role.VIEWER);

        Map<String, ClientSettings> seen = here.inForce().config().clients();
        assertThat(seen.get("bakery").people()).isEqualTo(Map.of("bo@example.com", Role.MANAGER));
        assertThat(seen.get("clinic").people())
                .isEqualTo(Map.of("al@example.com", Role.VIEWER, "cy@example.com", Role.MANAGER));
        assertThatThrownBy(() -> clients.remove("clinic", "cy@example.com")).hasMessageContaining("configuration file");

        clients.remove("clinic", "al@example.com");
        assertThat(here.inForce().config().clients().get("clinic").people()).containsOnlyKeys("cy@example.com");
    }

    @Test
    void aFormFollowsItsClientsDefaultsWhichCannotPutItOutOfOrder() {
        clients.changeDefaults("bakery", defaults -> defaults.put("to", "one@example.com"));
        here.one
                .get(FormStore.class)
                .create("orders", JsonMapper.shared().createObjectNode().put("client", "bakery"));
        clients.changeDefaults("bakery", defaults -> defaults.put("to", "two@example.com"));

        assertThatThrownBy(() -> clients.changeDefaults("bakery", defaults -> defaults.without("to")))
                .hasMessageContaining("for the form orders");
        assertThatThrownBy(() -> clients.changeDefaults("bakery", defaults -> defaults.put("cc", "${HOME}")))
                .hasMessageContaining("cannot read the environment");
        assertThat(here.inForce()
                        .config()
                        .forms()
                        .get("orders")
                        .mail()
                        .to()
                        .get(0)
                        .address())
                .isEqualTo("two@example.com");
    }

    @Test
    void aNewClientGetsNoNameThatAnotherHasOrHasLeftPeopleUnder() {
        clients.setRole("clinic", "al@example.com", Role.READER);
        here.file("");

        for (String name : List.of("bakery", "clinic", "a/b", "")) {
            assertThatThrownBy(() -> clients.create(name, "")).as(name).isInstanceOf(Refused.class);
        }
    }
}
