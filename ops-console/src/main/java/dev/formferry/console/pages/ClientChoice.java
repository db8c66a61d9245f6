package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.Role;
import dev.formferry.model.text.View;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The filter that limits a page to one client. */
@View("console/client-choice.html")
record ClientChoice(List<Control.Option> options) {
    /** Returns null if the person has nothing to choose from, so that somebody with one site never sees the filter. */
    static @Nullable ClientChoice of(Account account, Config config, @Nullable String chosen) {
        List<Control.Option> options = Stream.concat(config.clients().keySet().stream(), Stream.ofNullable(chosen))
                .distinct()
                .filter(name -> !name.isBlank() && account.hasForClient(Role.READER, name))
                .map(name -> new Control.Option(name, config.titleOfClient(name), name.equals(chosen)))
                .sorted(Comparator.comparing(Control.Option::text, String.CASE_INSENSITIVE_ORDER))
                .toList();
        return options.size() > (account.isAdmin() ? 0 : 1) ? new ClientChoice(options) : null;
    }
}
