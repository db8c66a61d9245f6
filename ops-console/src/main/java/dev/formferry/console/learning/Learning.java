package dev.formferry.console.learning;

import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Marks;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.SpamModel;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Keeps each form's model true to its marks. It is trained from nothing each time, so what was erased leaves no trace. */
@Component
public final class Learning {
    private static final Logger log = LoggerFactory.getLogger(Learning.class);
    private static final String TRAINED_ON = "marks";

    /** Of each kind. They bound the time and the memory that training takes. */
    private static final int MOST_MARKS = 2_000;

    private static final int MOST_FEATURES = 600_000;

    private final Platform platform;
    private final Indexer indexer;
    private final Marks marks;
    private final FilterMemos memos;
    private long learnedUpTo;

    Learning(Platform platform, Indexer indexer, Marks marks, FilterMemos memos) {
        this.platform = platform;
        this.indexer = indexer;
        this.marks = marks;
        this.memos = memos;
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void learn() {
        long read = platform.kafka().has(platform.cluster().topics().marks()) ? indexer.lessonsRead() : 0;
        try {
            if (read != learnedUpTo && indexer.isComplete() && indexer.awaitCurrent(Duration.ofSeconds(5))) {
                retrainWhatHasChanged();
                learnedUpTo = read;
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The filters learn later.", kafkaIsAway);
        }
    }

    private void retrainWhatHasChanged() {
        Map<String, String> fingerprints = marks.fingerprints();
        Map<String, Map<String, String>> known = memos.all();
        known.keySet().stream()
                .filter(key -> key.startsWith(SpamModel.KEY)
                        && !fingerprints.containsKey(key.substring(SpamModel.KEY.length())))
                .forEach(key -> memos.put(key, null));
        fingerprints.forEach((form, fingerprint) -> {
            if (!fingerprint.equals(
                    known.getOrDefault(SpamModel.KEY + form, Map.of()).get(TRAINED_ON))) {
                Map<String, String> memo = new HashMap<>(Map.of(TRAINED_ON, fingerprint));
                Trainer.train(examples(form, true), examples(form, false))
                        .ifPresent(model -> memo.putAll(model.toMemo()));
                memos.put(SpamModel.KEY + form, memo);
            }
        });
    }

    private List<int[]> examples(String form, boolean spam) {
        List<int[]> all = marks.latest(
                form,
                spam,
                MOST_MARKS,
                submission ->
                        Features.of(submission.fields(), submission.hints().subject()));
        int first = all.size();
        for (int features = 0; first > 0 && features < MOST_FEATURES; features += all.get(first).length) {
            first--;
        }
        return all.subList(first, all.size());
    }
}
