package dev.formferry.console.access;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.operations.NotFound;
import dev.formferry.model.config.Config;
import dev.formferry.model.text.Mailbox;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who is asking. It is worked out for each request, so an address that leaves {@code viewers} loses its access at once.
 *
 * @param name "admin", or a viewer's address
 * @param forms null for the administrator, who sees all
 */
public record Account(String name, @Nullable Set<String> forms) {
    static final String ADMIN = "admin";

    public static Account of(HttpServletRequest request, Config config) {
        return named(requireNonNull(request.getUserPrincipal()).getName(), config);
    }

    static Account named(String name, Config config) {
        return new Account(
                name,
                name.equals(ADMIN)
                        ? null
                        : config.forms().entrySet().stream()
                                .filter(form -> form.getValue().viewers().stream()
                                        .anyMatch(viewer -> Mailbox.canonical(viewer.address())
                                                .equals(name)))
                                .map(Map.Entry::getKey)
                                .collect(toSet()));
    }

    public boolean isAdmin() {
        return forms == null;
    }

    public boolean maySee(String form) {
        return forms == null || forms.contains(form);
    }

    boolean seesAnything() {
        return forms == null || !forms.isEmpty();
    }

    /** A form that is not theirs does not even give its time zone. */
    public Filter filter(Map<String, String> query, Config config) {
        return Filter.of(query, maySee(query.getOrDefault("form", "")) ? config : config.withForms(Map.of()))
                .within(forms);
    }

    /** Another's submission is answered as one that does not exist. */
    public Indexed require(Indexed row) {
        if (!maySee(row.submission().form())) {
            throw new NotFound();
        }
        return row;
    }
}
