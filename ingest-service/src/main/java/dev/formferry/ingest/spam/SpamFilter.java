package dev.formferry.ingest.spam;

import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.spam.LearnedFilter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordTypes;
import dev.formferry.storage.records.RecordView;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Judges posts by the built-in signs, and by the filter that the console last stored. No console needs to be running. */
@Component
public final class SpamFilter {

    private static final RecordView<LearnedFilter> LEARNED =
            RecordTypes.FILTER.view((record, stored) -> LearnedFilter.in(stored));

    private final Table<LearnedFilter> learned;

    SpamFilter(Tables tables) {
        learned = tables.of(LEARNED);
    }

    public boolean hasBeenRead() {
        return learned.hasBeenRead();
    }

    public Optional<Doubt> doubts(PendingSubmission pending) {
        FormSettings form = pending.form();
        if (!form.spam().spamFilter()) {
            return Optional.empty();
        }
        List<Field> fields = pending.post().kept();
        // The built-in signs are skipped for token forms, since a site's server sends whatever its programmer chose.
        Optional<Doubt> sign = form.admission().needsToken() ? Optional.empty() : SpamSigns.in(fields);
        return sign.or(() -> learned.get(pending.context().key())
                .flatMap(filter -> filter.doubts(fields, pending.hints().subject())));
    }
}
