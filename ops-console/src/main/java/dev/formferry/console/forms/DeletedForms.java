package dev.formferry.console.forms;

import static java.util.Objects.requireNonNull;

import dev.formferry.console.activity.ActivityLog;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Lookups;
import dev.formferry.console.index.NotFound;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.Generation;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.DataFeature;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** The forms that no longer have their name, and that stay for the sake of their submissions. */
@Component
public final class DeletedForms {
    private static final Logger log = LoggerFactory.getLogger(DeletedForms.class);

    private final Forms forms;
    private final Clock clock;
    private final Submissions submissions;
    private final Indexer indexer;
    private final Lookups lookups;
    private final FormChanges changes;
    private final ActivityLog activity;

    DeletedForms(
            Forms forms,
            Clock clock,
            Submissions submissions,
            Indexer indexer,
            Lookups lookups,
            FormChanges changes,
            ActivityLog activity) {
        this.forms = forms;
        this.clock = clock;
        this.submissions = submissions;
        this.indexer = indexer;
        this.lookups = lookups;
        this.changes = changes;
        this.activity = activity;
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

    /** The records that end a form and give its name to another client's. Its waiting mail still goes by its old settings. */
    List<Write> handOver(String name, FormRecords.StoredForm form, String settings) {
        Instant now = clock.instant();
        return List.of(
                FormRecords.FORM.put(FormKeys.numbered(name, form.number()), form.deleted(now)),
                FormRecords.FORM.put(
                        name,
                        new FormRecords.StoredForm(
                                settings, null, forms.lineage().nextGeneration(name), now)));
    }

    /** Brings a deleted form back as it was, and returns its name. */
    public String restore(String numbered) {
        String name = FormKeys.nameIn(numbered);
        changes.make(() -> {
            changes.requireEditable(name);
            if (forms.isStored(name)) {
                throw new Refused(
                        "Another form has the name " + name + " now. Delete that form before you restore this one.");
            }
            return restoration(all().stream()
                    .filter(one -> one.numbered().equals(numbered))
                    .findFirst()
                    .orElseThrow(() -> new NotFound("There is no such deleted form.")));
        });
        log.info("The form {} was restored in the console.", name);
        activity.form(name, "Restored the form.");
        return name;
    }

    /** Brings back the last deleted form of this name. */
    public void restoreLast(String name) {
        changes.alone(() -> {
            changes.requireCurrent();
            return restore(
                    named(name).stream().findFirst().map(Generation::numbered).orElse(name));
        });
    }

    private List<Write> restoration(Generation form) {
        FormRecords.StoredForm earlier = forms.stored().get(form.numbered());
        FormRecords.StoredForm deleted =
                requireNonNull(earlier != null ? earlier : forms.stored().get(form.name()));
        FormRecords.StoredForm restored = deleted.restored(clock.instant());
        return earlier == null
                ? List.of(FormRecords.FORM.put(form.name(), restored))
                : Stream.concat(
                                replace(form.name(), restored).stream(),
                                Stream.of(FormRecords.FORM.remove(form.numbered())))
                        .toList();
    }

    /**
     * Makes one form of an earlier form and the one that now has its name. That cannot be undone.
     *
     * @param numbered the earlier form's numbered name, or null for the last form to have had the name
     */
    public void join(String name, @Nullable String numbered) {
        changes.make(() -> {
            changes.requireCurrent();
            changes.form(name);
            Generation earlier = before(name).stream()
                    .filter(form -> numbered == null || form.numbered().equals(numbered))
                    .findFirst()
                    .orElseThrow(() -> new NotFound("There is no such earlier form with submissions."));
            return List.of(
                    DataFeature.JOINED_FORMS.note(),
                    FormRecords.JOINED.put(
                            forms.inForce().numberedOf(name),
                            new FormRecords.Joined(forms.lineage().mainGeneration(name, earlier.number()))));
        });
        log.info("The form {} was joined to an earlier form of that name.", name);
        activity.form(name, "Joined the form to an earlier form of that name.");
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
    boolean mayHaveSubmissions(Set<String> keys) {
        return !indexer.isComplete() || submissions.count(Filter.text("").within(keys), 1) > 0;
    }
}
