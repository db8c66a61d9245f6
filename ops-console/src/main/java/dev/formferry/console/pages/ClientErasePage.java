package dev.formferry.console.pages;

import dev.formferry.console.clients.ClientErasure;
import dev.formferry.console.clients.ClientStore;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import java.util.List;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** Erases a client whole, once the administrator has seen how much that is and has typed its name. */
@Controller
@RequestMapping("/clients/{client}/erase")
final class ClientErasePage {
    private final ClientStore clients;
    private final ClientErasure erasure;

    ClientErasePage(ClientStore clients, ClientErasure erasure) {
        this.clients = clients;
        this.erasure = erasure;
    }

    @View(value = "console/client-erase.html", frame = Layout.Frame.class)
    private record Confirmation(String name, String count, String inTheFile, Control.Filled typed) {}

    @GetMapping
    Answer confirm(@PathVariable String client) {
        return page(client, "", List.of());
    }

    @PostMapping
    Answer erase(@PathVariable String client, @RequestParam(defaultValue = "") String typed) {
        if (!typed.strip().equals(client)) {
            return page(client, typed, List.of("That is not the client's name, so nothing was erased."));
        }
        requireKnown(client);
        String count = Text.count(erasure.erase(client), "submission");
        return Answer.redirect(
                "/clients",
                "Erased the client " + client + " with " + count + "."
                        + (clients.isInFile(client) ? " Take it out of the configuration file too." : ""));
    }

    private Answer page(String client, String typed, List<String> mistakes) {
        requireKnown(client);
        Confirmation view = new Confirmation(
                client,
                Text.count(erasure.countSubmissions(client), "submission"),
                String.join(", ", erasure.formsInTheFile(client)),
                Control.text("typed", "Type " + client + " to confirm", "").with(typed, mistakes));
        return new Answer.Screen(
                mistakes.isEmpty() ? 200 : 422, Answer.Section.CLIENTS, "Erase the client " + client, view);
    }

    private void requireKnown(String client) {
        if (!clients.gone().contains(client)) {
            clients.find(client);
        }
    }
}
