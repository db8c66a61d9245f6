package dev.formferry.console.pages;

import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.clients.ClientStore;
import dev.formferry.console.forms.Secrets;
import dev.formferry.console.forms.SettingsDiff;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormDefaults;
import dev.formferry.storage.forms.Forms;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import tools.jackson.databind.node.ObjectNode;

/** The form editor, for what a client's forms inherit. */
@Controller
@RequestMapping("/clients/{client}/defaults")
final class ClientDefaultsPage {
    private static final Predicate<String> SHOWN = Predicate.not(Set.of("name", "client")::contains);

    private final Forms forms;
    private final ClientStore clients;
    private final Clock clock;

    ClientDefaultsPage(Forms forms, ClientStore clients, Clock clock) {
        this.forms = forms;
        this.clients = clients;
        this.clock = clock;
    }

    @GetMapping
    Answer show(@PathVariable String client) {
        return page(
                editorOf(EditorPost.opening(whole(clients.shownDefaults(client)), "", clock.instant()), Map.of()),
                client);
    }

    @PostMapping
    Answer save(@PathVariable String client, @RequestParam Map<String, String> inputs) {
        EditorPost post = EditorPost.of(inputs, SHOWN, clock.instant());
        if (!post.mistakes().isEmpty()) {
            return page(editorOf(post, post.mistakes()), client);
        }
        try {
            clients.changeDefaults(client, own -> {
                if (!post.wasOpenedOn(whole(own))) {
                    throw new Stale("The defaults have been changed.");
                }
                return SettingsDiff.onto(own, post.opened(), post.edit().settings(), inherited());
            });
            return Answer.redirect("/clients/" + client, "The defaults are saved.");
        } catch (Stale overtaken) {
            ObjectNode saved = whole(clients.shownDefaults(client));
            return page(
                    editorOf(post.onTopOf(saved, ""), post.conflictsWith(saved)).stale(), client);
        } catch (Problem kafkaIsAway) {
            return page(editorOf(post, Map.of()).unavailable(), client);
        } catch (Refused refused) {
            if (refused.mistakes().isEmpty()) {
                throw refused;
            }
            return page(editorOf(post, post.placed(refused.mistakes())), client);
        }
    }

    private ObjectNode inherited() {
        return Secrets.hide(forms.get().defaults().settings());
    }

    private ObjectNode whole(ObjectNode own) {
        return new FormDefaults(inherited()).under(own);
    }

    private Editor editorOf(EditorPost post, Map<String, List<String>> mistakes) {
        return FormInputs.of(post, forms.get(), SHOWN, true, mistakes);
    }

    private Answer page(Editor editor, String client) {
        return editor.page(
                Answer.Section.CLIENTS,
                "Defaults for the forms of " + forms.get().titleOfClient(client),
                "/clients/" + client);
    }
}
