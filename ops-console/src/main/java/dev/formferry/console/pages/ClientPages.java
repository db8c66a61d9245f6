package dev.formferry.console.pages;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.formferry.console.access.Account;
import dev.formferry.console.access.Needs;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.clients.ClientStore;
import dev.formferry.console.index.Filter;
import dev.formferry.model.Problem;
import dev.formferry.model.config.ClientSettings;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.Role;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** The list of clients, and each client's page with its people. */
@Controller
final class ClientPages {
    private final Forms forms;
    private final ClientStore clients;

    ClientPages(Forms forms, ClientStore clients) {
        this.forms = forms;
        this.clients = clients;
    }

    @View(value = "console/clients.html", frame = Layout.Frame.class)
    private record Listing(List<Row> clients, List<String> gone) {}

    private record Row(String name, String heading, String counts) {}

    @View(value = "console/client.html", frame = Layout.Frame.class)
    private record Shown(
            String name,
            boolean inFile,
            boolean noLinks,
            List<Person> people,
            Control.Filled email,
            Control.Filled role,
            String ownTitle) {}

    private record Person(String address, boolean inFile, String role, List<Control.Option> roles) {}

    @GetMapping("/clients")
    @Needs(value = Role.MANAGER, ofAClient = true)
    Answer list(Account account) {
        Config config = forms.get();
        Map<String, Long> formCounts = config.forms().values().stream()
                .flatMap(form -> Stream.ofNullable(form.privacy().client()))
                .collect(groupingBy(client -> client, counting()));
        List<Row> rows = config.clients().entrySet().stream()
                .filter(client -> account.hasForClient(Role.MANAGER, client.getKey()))
                .map(client -> new Row(
                        client.getKey(),
                        config.titleOfClient(client.getKey()),
                        Text.count(formCounts.getOrDefault(client.getKey(), 0L), "form") + ", "
                                + people(client.getValue())))
                .sorted(Comparator.comparing(Row::heading, String.CASE_INSENSITIVE_ORDER))
                .toList();
        return !account.isAdmin() && rows.size() == 1
                ? show(rows.get(0).name)
                : Answer.page(
                        Answer.Section.CLIENTS,
                        "Clients",
                        new Listing(rows, account.isAdmin() ? List.copyOf(clients.gone()) : List.of()));
    }

    private static String people(ClientSettings client) {
        return client.people().size() + (client.people().size() == 1 ? " person" : " people");
    }

    @GetMapping("/new-client")
    Answer blank() {
        return creation(Map.of(), Map.of());
    }

    @PostMapping("/new-client")
    Answer create(@RequestParam Map<String, String> inputs) {
        String name = inputs.getOrDefault("name", "").strip();
        try {
            clients.create(name, inputs.getOrDefault("title", ""));
        } catch (Refused refused) {
            return creation(inputs, refused.mistakes());
        }
        return Answer.redirect("/clients/" + name, "Made the client " + name + ". Add its people, and give it forms.");
    }

    private static Answer creation(Map<String, String> inputs, Map<String, List<String>> mistakes) {
        return new Editor(input -> inputs.getOrDefault(input, ""), mistakes)
                .section("Client", "A client has forms, people who see them, and defaults for them")
                .row(
                        Control.text("name", "Name", "A short name such as bakery. It cannot be changed."),
                        Control.text("title", "Title", "What the console and invitations call the client."))
                .page(Answer.Section.CLIENTS, "New client", "/clients");
    }

    @GetMapping("/clients/{client}")
    @Needs(value = Role.MANAGER, ofAClient = true)
    Answer show(@PathVariable String client) {
        return page(client, "", Role.VIEWER, List.of());
    }

    @PostMapping("/clients/{client}/title")
    Answer setTitle(@PathVariable String client, @RequestParam(defaultValue = "") String title) {
        clients.setTitle(client, title);
        return Answer.redirect("/clients/" + client, "The title is saved.");
    }

    @PostMapping("/clients/{client}/people")
    @Needs(value = Role.MANAGER, ofAClient = true)
    Answer setRole(
            @PathVariable String client,
            @RequestParam(defaultValue = "") String email,
            @RequestParam(defaultValue = "") String role) {
        Role chosen = Stream.of(Role.values())
                .filter(one -> one.label().equals(role))
                .findFirst()
                .orElseThrow(() -> new Filter.BadRequest("role must be reader, viewer or manager."));
        Set<String> before = clients.find(client).people().keySet();
        try {
            String address = clients.setRole(client, email, chosen);
            boolean invited = !before.contains(address) && forms.get().console().url() != null;
            return Answer.redirect(
                    "/clients/" + client,
                    address + " is a " + role + " now" + (invited ? ", and gets an invitation." : "."));
        } catch (Refused refused) {
            return page(client, email, chosen, refused.mistakes().getOrDefault("email", List.of()));
        } catch (Problem kafkaIsAway) {
            return page(client, email, chosen, List.of("Nothing could be saved just now. Try again in a moment."));
        }
    }

    @PostMapping("/clients/{client}/remove-person")
    @Needs(value = Role.MANAGER, ofAClient = true)
    Answer remove(@PathVariable String client, @RequestParam(defaultValue = "") String email, Account account) {
        clients.remove(client, email);
        return Answer.redirect(
                !account.isAdmin() && email.equals(account.name()) ? "/inbox" : "/clients/" + client,
                "Removed " + email + ".");
    }

    private Answer page(String client, String typed, Role role, List<String> mistakes) {
        ClientSettings settings = clients.find(client);
        Control roles = Control.choice(
                "role", "Role", "", Stream.of(Role.values()).map(Role::label).toList(), "");
        List<Person> people = settings.people().entrySet().stream()
                .map(person -> new Person(
                        person.getKey(),
                        clients.isInFile(client, person.getKey()),
                        person.getValue().label(),
                        roles.with(person.getValue().label(), List.of()).options()))
                .toList();
        Shown view = new Shown(
                client,
                clients.isInFile(client),
                forms.get().console().url() == null,
                people,
                Control.text("email", "E-mail address", "").with(typed, mistakes),
                roles.with(role.label(), List.of()),
                requireNonNullElse(settings.title(), ""));
        return new Answer.Screen(
                mistakes.isEmpty() ? 200 : 422,
                Answer.Section.CLIENTS,
                forms.get().titleOfClient(client),
                view);
    }
}
