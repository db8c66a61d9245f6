package dev.formferry.ingest.spam;

import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.kafka.RecordView;
import dev.formferry.model.kafka.Table;
import dev.formferry.model.kafka.Tables;
import dev.formferry.model.records.Field;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.SpamModel;
import dev.formferry.model.spam.StoredFilter;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Judges posts by the built-in signs, and by what the console has last learned. Without a console it goes on with that. */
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

    public Optional<Doubt> doubts(PendingSubmission pending) {
        FormSettings form = pending.context().settings();
        if (!form.spamFilter()) {
            return Optional.empty();
        }
        List<Field> fields = pending.post().kept();
        // A site's own server sends whatever its programmer has chosen to.
        Optional<Doubt> sign = form.auth() == FormSettings.Auth.TOKEN ? Optional.empty() : SpamSigns.in(fields);
        return sign.or(() -> models.get(pending.context().name())
                .filter(model ->
                        model.doubts(Features.of(fields, pending.hints().subject())))
                .map(model -> Doubt.LEARNED));
    }
}
