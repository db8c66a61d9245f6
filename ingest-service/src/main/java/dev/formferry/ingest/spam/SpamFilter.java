package dev.formferry.ingest.spam;

import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.kafka.RecordView;
import dev.formferry.model.kafka.Table;
import dev.formferry.model.kafka.Tables;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.SpamModel;
import dev.formferry.model.spam.StoredFilter;
import org.springframework.stereotype.Component;

/** Scores posts by what the console has last learned. Without a console it goes on with that. */
@Component
public final class SpamFilter {
    private static final RecordView<SpamModel> MODELS =
            StoredFilter.TYPE.view((record, filter) -> SpamModel.in(filter).orElse(null));

    private final Table<SpamModel> models;

    SpamFilter(Tables tables) {
        models = tables.of(MODELS);
    }

    public boolean hasBeenRead() {
        return models.hasBeenRead();
    }

    public boolean doubts(PendingSubmission pending) {
        SpamModel model = models.get(pending.context().name()).orElse(null);
        return model != null
                && pending.context().settings().spamFilter()
                && model.doubts(
                        Features.of(pending.post().kept(), pending.hints().subject()));
    }
}
