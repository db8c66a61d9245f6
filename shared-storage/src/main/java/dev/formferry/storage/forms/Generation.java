package dev.formferry.storage.forms;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Lifespan;
import dev.formferry.model.records.FormKeys;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One of the forms that have had a name.
 *
 * @param settings empty for a form that has left the file, and for one that this release cannot read
 * @param since site tokens that are older were made for another form
 * @param endedAt when it was deleted or left the file
 */
public record Generation(
        String name,
        int number,
        Source source,
        Optional<FormSettings> settings,
        Optional<Lifespan> retention,
        @Nullable String client,
        @Nullable Instant since,
        @Nullable Instant endedAt) {
    public enum Source {
        FILE,
        CONSOLE
    }

    public String key() {
        return FormKeys.of(name, number);
    }

    public String numbered() {
        return FormKeys.numbered(name, number);
    }

    static Generation of(String name, FormRecords.StoredForm stored, Optional<FormSettings> settings) {
        Optional<Lifespan> retention = settings.map(one -> one.privacy().retention());
        return new Generation(
                name,
                stored.number(),
                Source.CONSOLE,
                settings,
                retention,
                stored.client(),
                stored.since(),
                stored.deletedAt());
    }

    static Generation of(String name, FormRecords.FileForm record, Optional<FormSettings> settings) {
        Optional<Lifespan> retention = Optional.ofNullable(record.retention()).map(Lifespan::parse);
        return new Generation(
                name,
                record.generation(),
                Source.FILE,
                settings,
                retention,
                record.client(),
                record.since(),
                record.goneAt());
    }
}
