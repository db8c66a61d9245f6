package dev.formferry.console.access;

import static java.util.Objects.requireNonNull;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.NotFound;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.text.Mailbox;
import dev.formferry.storage.forms.InForce;
import jakarta.servlet.http.HttpServletRequest;
import java.time.ZoneId;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who is asking. It is worked out for each request, so an address that leaves {@code viewers} loses its access at once.
 *
 * @param name "admin", or a viewer's address
 * @param forms the keys of the forms that the viewer may see, or null for the administrator, who sees all
 */
public record Account(String name, @Nullable Set<String> forms) {
    static final String ADMIN = "admin";

    public static Account of(HttpServletRequest request, InForce inForce) {
        return named(requireNonNull(request.getUserPrincipal()).getName(), inForce);
    }

    static Account named(String name, InForce inForce) {
        if (name.equals(ADMIN)) {
            return new Account(name, null);
        }
        Set<String> keys = new HashSet<>();
        inForce.config().forms().forEach((form, settings) -> {
            Stream<String> viewers = settings.privacy().viewers().stream().map(Mailbox::address);
            if (inForce.settled() && viewers.map(Mailbox::canonical).anyMatch(name::equals)) {
                keys.addAll(inForce.keysOf(form));
            }
        });
        return new Account(name, keys);
    }

    public static boolean isAdmin(HttpServletRequest request) {
        return requireNonNull(request.getUserPrincipal()).getName().equals(ADMIN);
    }

    public boolean isAdmin() {
        return forms == null;
    }

    public boolean maySee(String formKey) {
        return forms == null || forms.contains(formKey);
    }

    boolean seesAnything() {
        return forms == null || !forms.isEmpty();
    }

    public Filter filter(Map<String, String> query, InForce inForce) {
        return Filter.of(query, inForce, timeZoneOf(query, inForce)).within(forms);
    }

    /**
     * The time zone of the chosen form, or of a viewer's only form. The zone of a form that the viewer may not see is
     * not used.
     */
    public ZoneId timeZoneOf(Map<String, String> query, InForce inForce) {
        String chosen = query.getOrDefault("form", "");
        List<String> own = forms == null
                ? List.of()
                : forms.stream().map(FormKeys::nameIn).distinct().toList();
        String form = chosen.isBlank() && own.size() == 1 ? own.get(0) : chosen;
        return inForce.config().timeZoneOf(maySee(inForce.keyOf(form)) ? form : null);
    }

    /** A submission that this account may not see is treated as one that does not exist. */
    public Indexed require(Indexed row) {
        if (!maySee(row.submission().formKey())) {
            throw new NotFound();
        }
        return row;
    }
}
