package dev.formferry.storage.forms;

import static dev.formferry.storage.records.RecordTypes.RESTORE;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.kafka.DataFeature;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records in Kafka which forms the file has, and which have left it. A process records only its start and the edits that it reads.
 * So processes whose copies of the file differ for a while do not keep contradicting each other.
 */
public final class FileForms implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(FileForms.class);

    private final Supplier<Config> file;
    private final Forms forms;
    private final Tables tables;
    private final RecordWriter writer;
    private final KafkaWatch kafka;
    private final Supplier<Set<String>> awaited;
    private final Clock clock;

    /** The versions of the file that are yet to be recorded, oldest first. There are several while Kafka is away. */
    private final Deque<Config> unrecorded = new ArrayDeque<>();

    private @Nullable Config latest;

    private boolean awaitsForms;
    private boolean closed;

    /** @param awaited the forms of a restored configuration that has not been moved into place yet. They are not gone */
    public FileForms(
            Supplier<Config> file,
            Forms forms,
            Tables tables,
            RecordWriter writer,
            KafkaWatch kafka,
            Supplier<Set<String>> awaited,
            Clock clock) {
        this.file = file;
        this.forms = forms;
        this.tables = tables;
        this.writer = writer;
        this.kafka = kafka;
        this.awaited = awaited;
        this.clock = clock;
    }

    /** Call this after each look at the file. It asks Kafka nothing unless something is to be recorded. */
    @SuppressWarnings("ReferenceEquality") // Each reading of the file is an object of its own.
    public synchronized void record() {
        Config now = file.get();
        boolean restoring = tables.of(RESTORE).size() > 0;
        // A restore replaces the records, and Kafka may have lost them.
        boolean unseen = tables.of(FormRecords.FILE_SEEN).size() == 0 && !awaitsForms;
        if (now != latest || (unrecorded.isEmpty() && (restoring || unseen))) {
            unrecorded.add(now);
            latest = now;
        }
        try {
            while (!unrecorded.isEmpty() && mayWrite()) {
                write(unrecorded.element());
                unrecorded.remove();
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The file's forms are recorded later.", kafkaIsAway);
        }
        forms.setRecordsLag(hasAnUnrecordedReturn());
    }

    /** Whether a form has left the file and come back, and the records still say that it never left. */
    private boolean hasAnUnrecordedReturn() {
        if (unrecorded.size() < 2) {
            return false;
        }
        Set<String> returned = new HashSet<>(forms.lineage().file().keySet());
        returned.retainAll(unrecorded.getLast().forms().keySet());
        return unrecorded.stream().anyMatch(version -> !version.forms().keySet().containsAll(returned));
    }

    private boolean mayWrite() {
        return !closed
                && kafka.isUp()
                && forms.catchUp()
                && forms.haveBeenRead()
                && tables.of(RESTORE).current().size() == 0;
    }

    private void write(Config version) {
        Instant now = clock.instant();
        Lineage lineage = forms.lineage();
        Set<String> notYetThere = awaited.get();
        List<Write> writes = new ArrayList<>();
        forms.recordsOf(version, lineage)
                .forEach((name, wanted) -> writes.addAll(changesOf(name, wanted, lineage, now)));
        lineage.file().forEach((name, form) -> {
            if (form.goneAt() == null && version.form(name).isEmpty() && !notYetThere.contains(name)) {
                writes.add(put(name, form.gone(now)));
            }
        });
        awaitsForms = !version.forms().keySet().containsAll(notYetThere);
        if (!lineage.fileSeen() && !awaitsForms) {
            writes.add(FormRecords.FILE_SEEN.put(RecordType.ONLY, new FormRecords.FileSeen(now)));
        }
        if (!writes.isEmpty()) {
            writer.write(writes);
            forms.catchUp();
            // Lets the forms note which generations this process now serves.
            forms.inForce();
        }
    }

    private List<Write> changesOf(String name, FormRecords.FileForm wanted, Lineage lineage, Instant now) {
        FormRecords.FileForm last = lineage.file().get(name);

        boolean isNew = wanted.generation() > 0 && wanted.generation() == lineage.nextGeneration(name);
        // A form that is still present is succeeded only by a handover. Otherwise this process's file is out of date.
        if (wanted.equals(last)
                || (last != null && last.goneAt() == null && last.generation() != wanted.generation() && !isNew)) {
            return List.of();
        }
        List<Write> writes = new ArrayList<>();
        if (isNew) {
            writes.add(DataFeature.FILE_GENERATIONS.note());
            log.warn(
                    "The form {} starts empty, because an earlier form of that name had another client or other settings, or was deleted."
                            + " If both are the same form, join them on the form's page in the console.",
                    name);
        }
        if (last != null && last.generation() != wanted.generation()) {
            writes.add(put(FormKeys.numbered(name, last.generation()), last.goneAt() == null ? last.gone(now) : last));
        }
        Instant since = Instant.MAX.equals(wanted.since()) ? now : wanted.since();
        writes.add(put(name, wanted.as(wanted.generation(), since)));
        return writes;
    }

    private Write put(String key, FormRecords.FileForm form) {
        if (form.generation() == 0
                && FormKeys.nameIn(key).equals(key)
                && tables.of(FormRecords.LATER_FILE_FORM).get(key).isEmpty()) {
            return FormRecords.FILE_FORM.put(key, form);
        }

        return FormRecords.LATER_FILE_FORM.put(key, form);
    }

    @Override
    public synchronized void close() {
        closed = true;
    }
}
