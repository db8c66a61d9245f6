package dev.formferry.ingest.spam;

import dev.formferry.ingest.form.PendingSubmission;
import dev.formferry.model.Platform;
import dev.formferry.model.kafka.FollowedTopic;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.SpamModel;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.stereotype.Component;

/** Scores posts by what the console has last learned. Without a console it goes on with that. */
@Component
public final class SpamFilter implements AutoCloseable {
    private final Map<String, SpamModel> models = new ConcurrentHashMap<>();
    private final FollowedTopic topic;

    SpamFilter(Platform platform) {
        topic = new FollowedTopic(
                platform.kafka(),
                platform.meters(),
                platform.cluster().topics().filters(),
                record -> models.compute(
                        record.key(),
                        (key, earlier) -> Envelope.memoIn(record.value())
                                .flatMap(SpamModel::in)
                                .orElse(null)));
    }

    public boolean hasBeenRead() {
        return topic.hasBeenRead();
    }

    public boolean doubts(PendingSubmission pending) {
        SpamModel model = models.get(SpamModel.KEY + pending.context().name());
        return model != null
                && pending.context().settings().spamFilter()
                && model.doubts(
                        Features.of(pending.post().kept(), pending.hints().subject()));
    }

    @Override
    public void close() {
        topic.close();
    }
}
