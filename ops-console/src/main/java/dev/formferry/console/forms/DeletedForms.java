package dev.formferry.console.forms;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.Generation;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.DataFeature;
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
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** The forms that no longer have their name, and that stay for the sake of their submissions. */
@Component
public final class DeletedForms {
    /** Posts that were under way when a form ended have arrived by then. */
    private static final Duration SETTLING = Duration.ofDays(1);

    private final Forms forms;
    private final Clock clock;
    private final Submissions submissions;
    private final Indexer indexer;
    private final Lookups lookups;
    private final Tables tables;

    /** The first record of the file's forms for which the unrecorded ones have been noted. A restore makes a new one. */
    private Optional<FormRecords.FileSeen> notedFor = Optional.empty();

    DeletedForms(Forms forms, Clock clock, Submissions submissions, Indexer indexer, Lookups lookups, Tables tables) {
        this.forms = forms;
        this.clock = clock;
        this.submissions = submissions;
        this.indexer = indexer;
        this.lookups = lookups;
        this.tables = tables;
    }

    /** The console's deleted forms, which can be restored. The last to be deleted comes first. */
    public List<Generation> all() {
        return forms.generations().stream()
                .filter(form -> form.source() == Generation.Source.CONSOLE && form.endedAt() != null)
                .toList();
    }

    public List<Generation> named(String name) {
        return all().stream().filter(form -> form.name().equals(name)).toList();
    }

    /** The other forms that have had this name and have submissions. The last to have ended comes first. */
    public List<Generation> before(String name) {
        InForce now = forms.inForce();
        return forms.generations().stream()
                .filter(form ->
                        form.name().equals(name) && !now.keyOf(form.numbered()).equals(now.keyOf(name)))
                .filter(form -> mayHaveSubmissions(now.keysOf(form.numbered())))
                .toList();
    }

    /** The records that create a form under a free name. It gets a generation that no other form has had. */
    List<Write> takeName(String name, String settings) {
        int generation = forms.lineage().nextGeneration(name);

        if (generation > 0) {
            return replace(name, new FormRecords.StoredForm(settings, null, generation, clock.instant()));
        }
        // A form that left the file under an earlier release may have left nothing but its submissions.
        if (indexer.isComplete()) {
            lookups.requireCurrent();
        }
        return mayHaveSubmissions(Set.of(name))
                ? List.of(
                        FormRecords.LATER_FILE_FORM.put(
                                FormKeys.numbered(name, 0), FormRecords.FileForm.unknown(0, clock.instant())),
                        FormRecords.FORM.put(name, new FormRecords.StoredForm(settings, null, 1, clock.instant())))
                : List.of(FormRecords.FORM.put(name, new FormRecords.StoredForm(settings, null, 0, null)));
    }

    List<Write> restore(Generation form) {
        FormRecords.StoredForm earlier = forms.stored().get(form.numbered());
        FormRecords.StoredForm deleted =
                requireNonNull(earlier != null ? earlier : forms.stored().get(form.name()));
        FormRecords.StoredForm restored =
                new FormRecords.StoredForm(deleted.settings(), null, form.number(), clock.instant());
        return earlier == null
                ? List.of(FormRecords.FORM.put(form.name(), restored))
                : Stream.concat(
                                replace(form.name(), restored).stream(),
                                Stream.of(FormRecords.FORM.remove(form.numbered())))
                        .toList();
    }

    /** The records that make one form of an earlier form and the one that now has its name. */
    List<Write> join(Generation earlier) {
        InForce now = forms.inForce();
        return List.of(
                DataFeature.JOINED_FORMS.note(),
                FormRecords.JOINED.put(
                        now.numberedOf(earlier.name()),
                        new FormRecords.Joined(forms.lineage().mainGeneration(earlier.name(), earlier.number()))));
    }

    /**
     * The form that is stored under the name is first copied to its numbered key, so that its waiting mail always finds
     * it.
     */
    private List<Write> replace(String name, FormRecords.StoredForm successor) {
        return Stream.concat(
                        Stream.ofNullable(forms.stored().get(name))
                                .map(last -> FormRecords.FORM.put(FormKeys.numbered(name, last.number()), last)),
                        Stream.of(FormRecords.FORM.put(name, successor)))
                .toList();
    }

    /** An index that is still being built cannot say that a form has none. */
    private boolean mayHaveSubmissions(Set<String> keys) {
        return !indexer.isComplete() || submissions.count(Filter.text("").within(keys), 1) > 0;
    }

    /** The records that remove the settings which no submission can need. The generation is noted, so that no later form gets it. */
    List<Write> forgetUnneeded() {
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
            if (!mayHaveSubmissions(now.keysOf(numbered))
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
    List<Write> noteUnrecorded() {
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
