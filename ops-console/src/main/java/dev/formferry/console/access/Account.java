package dev.formferry.console.access;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.NotFound;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.Role;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.logins.Login;
import jakarta.servlet.http.HttpServletRequest;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who is asking. It is worked out for each request, so a person who is removed loses their access at once.
 *
 * @param name an address, or "admin" for whoever has the admin token
 * @param byForm the person's role for the key of each form that they may see. An administrator needs none
 * @param byClient the person's role for each client among whose people they are
 */
public record Account(String name, boolean isAdmin, Map<String, Role> byForm, Map<String, Role> byClient) {
    public static Account of(HttpServletRequest request, InForce inForce) {
        return named(requireNonNull(request.getUserPrincipal()).getName(), inForce);
    }

    static Account named(String name, InForce inForce) {
        Config config = inForce.config();
        if (name.equals(Login.ADMIN) || isAmong(config.admins(), name)) {
            return new Account(name, true, Map.of(), Map.of());
        }
        Map<String, Role> byClient = new TreeMap<>();
        config.clients()
                .forEach((client, settings) ->
                        Optional.ofNullable(settings.people().get(name)).ifPresent(role -> byClient.put(client, role)));
        Map<String, Role> byForm = new HashMap<>();
        config.forms()
                .forEach((form, settings) -> Stream.concat(
                                Stream.ofNullable(settings.privacy().client()).map(byClient::get),
                                Stream.of(Role.VIEWER)
                                        .filter(role ->
                                                isAmong(settings.privacy().viewers(), name)))
                        .filter(role -> role != null && inForce.settled())
                        .max(Comparator.naturalOrder())
                        .ifPresent(role -> inForce.keysOf(form).forEach(key -> byForm.put(key, role))));
        return new Account(name, false, byForm, byClient);
    }

    private static boolean isAmong(List<Mailbox> listed, String name) {
        return listed.stream().anyMatch(one -> Mailbox.canonical(one.address()).equals(name));
    }

    /** This account with only the forms and clients for which it has at least this role. */
    Account as(Role needed) {
        return new Account(name, isAdmin, atLeast(needed, byForm), atLeast(needed, byClient));
    }

    private static Map<String, Role> atLeast(Role needed, Map<String, Role> all) {
        Map<String, Role> some = new TreeMap<>(all);
        some.values().removeIf(role -> !role.includes(needed));
        return some;
    }

    /** Whether it has at least this role for any form or client. */
    public boolean has(Role role) {
        return hasForAClient(role) || byForm.values().stream().anyMatch(own -> own.includes(role));
    }

    public boolean hasForAClient(Role role) {
        return isAdmin || byClient.values().stream().anyMatch(own -> own.includes(role));
    }

    public boolean hasForForm(Role role, String formKey) {
        return isAdmin || (byForm.containsKey(formKey) && byForm.get(formKey).includes(role));
    }

    /** @param client null for a form that has none */
    public boolean hasForClient(Role role, @Nullable String client) {
        return isAdmin
                || (client != null
                        && byClient.containsKey(client)
                        && byClient.get(client).includes(role));
    }

    public boolean maySee(String formKey) {
        return hasForForm(Role.READER, formKey);
    }

    boolean seesAnything() {
        return has(Role.READER);
    }

    /** The keys of the forms that it may see, or null for all. */
    public @Nullable Set<String> forms() {
        return isAdmin ? null : byForm.keySet();
    }

    public Filter filter(Map<String, String> query, InForce inForce) {
        String client = query.getOrDefault("client", "");
        if (!client.isBlank() && !hasForClient(Role.READER, client)) {
            throw Filter.noSuchClient();
        }
        return Filter.of(query, inForce, timeZoneOf(query, inForce)).within(forms());
    }

    /**
     * The time zone of the chosen form, or the zone that all of a person's forms share. The zone of a form that the person may
     * not see is not used.
     */
    public ZoneId timeZoneOf(Map<String, String> query, InForce inForce) {
        Config config = inForce.config();
        String chosen = query.getOrDefault("form", "");
        if (!chosen.isBlank()) {
            return config.timeZoneOf(maySee(inForce.keyOf(chosen)) ? chosen : null);
        }
        Set<ZoneId> own = byForm.keySet().stream()
                .map(FormKeys::nameIn)
                .map(config::timeZoneOf)
                .collect(toSet());
        return own.size() == 1 ? own.iterator().next() : config.timeZone();
    }

    /** A submission that this account may not see is treated as one that does not exist. */
    public Indexed require(Indexed row) {
        if (!maySee(row.submission().formKey())) {
            throw new NotFound();
        }
        return row;
    }
}
