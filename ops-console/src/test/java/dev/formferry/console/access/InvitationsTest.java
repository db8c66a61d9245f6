package dev.formferry.console.access;

import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.SteppedConsole;
import dev.formferry.console.TestInstallation;
import dev.formferry.console.clients.ClientStore;
import dev.formferry.model.config.Role;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Notice;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InvitationsTest {
    private static final String FILE = """
            console: {url: 'https://console.example'}
            admins: [kim@example.com]
            clients: {bakery: {title: The Corner Bakery, people: {bo@example.com: manager}}}
            forms: {contact: {to: a@example.com, viewers: old@example.com}}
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
    void eachPersonIsInvitedOnceByWhicheverConsoleAndTheLinkLogsThemIn() {
        List<Notice> mails = invitations();
        assertThat(mails).flatExtracting(Notice::to).containsExactlyInAnyOrder("kim@example.com", "bo@example.com");

        Notice mail = mails.stream()
                .filter(one -> one.subject().contains("The Corner Bakery"))
                .findFirst()
                .orElseThrow();
        String token = mail.text().replaceFirst("(?s).*https://console.example/login/link\\?token=(\\w+).*", "$1");
        assertThat(here.another.get(Logins.class).redeem(token).orElseThrow().name())
                .isEqualTo("bo@example.com");

        here.file(FILE.replace("manager", "reader"));
        here.one.get(ClientStore.class).setRole("bakery", "al@example.com", Role.READER);
        assertThat(invitations()).flatExtracting(Notice::to).containsExactly("al@example.com");
    }

    @Test
    void aPersonWhoIsAddedAgainIsInvitedAgainButNotWithoutEnd() {
        invitations();
        int mails = 0;
        for (int round = 0; round < 5; round++) {
            here.one.get(ClientStore.class).setRole("bakery", "al@example.com", Role.READER);
            mails += invitations().size();
            here.one.get(ClientStore.class).remove("bakery", "al@example.com");
            invitations();
        }

        assertThat(mails).isEqualTo(3);
    }

    @Test
    void theInvitationWaitsUntilTheConsoleHasAnAddress() {
        here.file(FILE.replaceFirst("console.*", ""));
        assertThat(invitations()).isEmpty();

        here.file(FILE);
        assertThat(invitations()).hasSize(2);
    }

    /** Lets both consoles look, and takes what they have left for a worker. */
    private List<Notice> invitations() {
        for (SteppedConsole console : List.of(here.one, here.another)) {
            console.get(Forms.class).catchUp();
            console.get(Invitations.class).send();
        }
        Map<String, Notice> left =
                here.one.get(Tables.class).of(NOTICE).current().all();
        left.keySet().forEach(key -> here.kafka.store(NOTICE.remove(key)));
        return List.copyOf(left.values());
    }
}
