package dev.formferry.storage.records;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says that every visitor's mail that the inbox driver took has become a dead letter. It is removed whenever that driver
 * is in use for a form that it does not except.
 *
 * @param except the keys of the forms whose own relay still had that driver. Earlier releases stored none
 */
public record InboxRecalled(Instant at, @Nullable Set<String> except) {
    public static final RecordType<InboxRecalled> TYPE = RecordKind.INBOX_RECALLED.memo(InboxRecalled.class);

    public Set<String> exceptedForms() {
        return requireNonNullElse(except, Set.of());
    }
}
