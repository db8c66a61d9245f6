package dev.formferry.console.forms;

import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.spam.BlockedSender;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Keeps the records of the forms that are gone in step with their submissions. */
@Component
final class FormUpkeep {

    /** Posts that were under way when a form ended have arrived by then. */
    private static final Duration SETTLING = Duration.ofDays(1);

    private final Forms forms;
    private final FormChanges changes;
    private final DeletedForms deleted;
    private final KafkaWatch kafka;
    private final Submissions submissions;
    private final Indexer indexer;
    private final Lookups lookups;
    private final Tables tables;
    private final Clock clock;

    /** The first record of the file's forms for which the unrecorded ones have been noted. A restore makes a new one. */
    private Optional<FormRecords.FileSeen> notedFor = Optional.empty();

    FormUpkeep(
            Forms forms,
            FormChanges changes,
            DeletedForms deleted,
            KafkaWatch kafka,
            Submissions submissions,
            Indexer indexer,
            Lookups lookups,
            Tables tables,
            Clock clock) {
        this.forms = forms;
        this.changes = changes;
        this.deleted = deleted;
        this.kafka = kafka;
        this.submissions = submissions;
        this.indexer = indexer;
        this.lookups = lookups;
        this.tables = tables;
        this.clock = clock;
    }

    @Scheduled(initialDelay = 1, fixedDelay = 60, timeUnit = TimeUnit.MINUTES)
    void forgetDeleted() {
        if (kafka.isUp()) {
            changes.make(this::forgetUnneeded);
        }
    }

    @Scheduled(fixedDelay = 5, timeUnit = TimeUnit.SECONDS)
    void noteFormer() {
        if (kafka.isUp()) {
            changes.make(this::noteUnrecorded);
        }
    }

    /** The records that remove the settings which no submission can need. The generation is noted, so that no later form gets it. */
    private List<Write> forgetUnneeded() {
        Instant before = clock.instant().minus(SETTLING);
        List<Write> writes = new ArrayList<>();
        forms.stored().forEach((record, form) -> {
            String name = FormKeys.nameIn(record);
            String numbered = FormKeys.numbered(name, form.number());
            if (form.deletedAt() == null || !form.deletedAt().isBefore(before) || forms.isInFile(record)) {
                return;
            }
            lookups.requireCurrent();
            InForce now = forms.inForce();
            String key = now.keyOf(numbered);
            if (!deleted.mayHaveSubmissions(now.keysOf(numbered))
                    && (now.config().form(name).isEmpty() || !key.equals(now.keyOf(name)))) {
                tables.of(BlockedSender.TYPE).current().all().keySet().stream()
                        .filter(sender -> sender.startsWith(BlockedSender.key(key, "")))
                        .forEach(sender -> writes.add(BlockedSender.TYPE.remove(sender)));
                writes.add(FormRecords.LATER_FILE_FORM.put(
                        numbered, FormRecords.FileForm.unknown(form.number(), form.deletedAt())));
                writes.add(FormRecords.FORM.remove(record));
            }
        });
        return writes;
    }

    /** The records that note the forms which left the file under an earlier release, so that no later form gets their submissions. */
    private List<Write> noteUnrecorded() {
        Optional<FormRecords.FileSeen> seen = tables.of(FormRecords.FILE_SEEN).get(RecordType.ONLY);
        if (seen.isEmpty() || seen.equals(notedFor) || !indexer.isComplete() || !forms.catchUp()) {
            return List.of();
        }
        lookups.requireCurrent();
        InForce now = forms.inForce();
        Set<String> known = forms.generations().stream()
                .map(form -> now.mainKey(form.key()))
                .collect(toSet());
        List<Write> writes = submissions.formKeysBefore(seen.get().at()).stream()
                .filter(key -> !known.contains(now.mainKey(key)))
                .map(key -> FormRecords.LATER_FILE_FORM.put(
                        FormKeys.numbered(FormKeys.nameIn(key), FormKeys.generationIn(key)),
                        FormRecords.FileForm.unknown(FormKeys.generationIn(key), clock.instant())))
                .toList();
        // The next round finds nothing left, once these have been written.
        notedFor = writes.isEmpty() ? seen : notedFor;
        return writes;
    }
}
