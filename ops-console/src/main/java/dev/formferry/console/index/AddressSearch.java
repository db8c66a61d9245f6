package dev.formferry.console.index;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Correction;
import dev.formferry.model.text.Mailbox;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Finds everything that one person has sent, for a request to see or erase it. */
@Component
public final class AddressSearch {

    private final Lookups lookups;
    private final Submissions submissions;

    AddressSearch(Lookups lookups, Submissions submissions) {
        this.lookups = lookups;
        this.submissions = submissions;
    }

    /** Applies a query's {@code email}, if it has one. */
    public Filter narrow(Filter filter, Map<String, String> query) {
        String address = query.get("email");
        return address == null
                ? filter
                : filter.onlyThese(from(address.strip(), filter.among()).stream()
                        .map(Indexed::id)
                        .collect(toSet()));
    }

    /** The submissions in which this address is, or was before an edit, the reply address or the whole value of a field. */
    public List<Indexed> from(String typed, @Nullable Set<String> forms) {
        String address =
                Mailbox.typedAs(typed).orElseThrow(() -> new Filter.BadRequest("That is not an e-mail address."));
        lookups.requireCurrent();
        // Searches only for the part before the @, since a domain can have two spellings. If that part has no word to
        // search for, every row is read.
        String local = address.substring(0, address.lastIndexOf('@'));
        String wanted = Mailbox.canonical(address);
        Map<String, Indexed> found = new LinkedHashMap<>();
        Consumer<Indexed> look = row -> {
            if (valuesOf(row)
                    .flatMap(value -> Mailbox.typedAs(value).stream())
                    .map(Mailbox::canonical)
                    .anyMatch(wanted::equals)) {
                found.put(row.id(), row);
            }
        };
        submissions.forEach(
                Filter.text(local.codePoints().anyMatch(Character::isLetterOrDigit) ? local : "")
                        .within(forms),
                look);
        submissions.corrected().stream()
                .filter(row -> forms == null || forms.contains(row.submission().formKey()))
                .forEach(look);
        return List.copyOf(found.values());
    }

    private static Stream<String> valuesOf(Indexed row) {
        return Stream.of(
                        Stream.ofNullable(row.submission().hints().replyTo()),
                        row.submission().fields().stream().flatMap(field -> field.values().stream()),
                        row.changes().stream().map(Correction.Change::before))
                .flatMap(values -> values);
    }
}
