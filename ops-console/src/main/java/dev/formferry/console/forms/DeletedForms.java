package dev.formferry.console.forms;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Lookups;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.forms.FormRecords;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.forms.InForce;
import dev.formferry.model.forms.Readers;
import dev.formferry.model.kafka.Tables;
import dev.formferry.model.kafka.Write;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.spam.BlockedSender;
import dev.formferry.model.text.Mailbox;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The deleted forms, which stay for the sake of their submissions, and what a new form of the same name inherits from them. */
@Component
public record DeletedForms(
        Forms forms, Clock clock, Submissions submissions, Indexer indexer, Lookups lookups, Tables tables) {

    /** @param numbered its name with its generation */
    public record Deleted(String numbered, FormRecords.StoredForm stored, Optional<FormSettings> settings) {

        public String name() {
            return FormKeys.nameIn(numbered);
        }

        String key() {
            return FormKeys.ofNumbered(numbered);
        }
    }

    /** The last to be deleted comes first. */
    public List<Deleted> all() {
        return forms.stored().entrySet().stream()
                .filter(form -> form.getValue().deletedAt() != null)
                .map(form -> {
                    String numbered = FormKeys.numbered(
                            FormKeys.nameIn(form.getKey()), form.getValue().number());
                    return new Deleted(
                            numbered,
                            form.getValue(),
                            Optional.ofNullable(forms.withDeleted().get(FormKeys.ofNumbered(numbered))));
                })
                .sorted(Comparator.comparing((Deleted form) -> requireNonNull(form.stored.deletedAt()))
                        .reversed())
                .toList();
    }

    public List<Deleted> named(String name) {
        return all().stream().filter(form -> form.name().equals(name)).toList();
    }

    /**
     * The records that create a form under a free name. The form continues a deleted form only if both have the same
     * readers.
     */
    List<Write> takeName(String name, String settings, FormSettings form) {
        List<Deleted> earlier = named(name);
        return earlier.stream()
                .filter(one -> one.settings.map(Readers::of).equals(Optional.of(Readers.of(form))))
                .findFirst()
                .map(same -> restore(same, settings))
                .orElseGet(() -> earlier.isEmpty() && continuesTheFiles(name, form)
                        ? List.of(FormRecords.FORM.put(name, new FormRecords.StoredForm(settings, null, 0, null)))
                        : replace(
                                name,
                                new FormRecords.StoredForm(
                                        settings, null, nextGeneration(name, earlier), clock.instant())));
    }

    List<Write> restore(Deleted form, String settings) {
        if (form.stored.equals(forms.stored().get(form.name()))) {
            return List.of(FormRecords.FORM.put(form.name(), form.stored.with(settings)));
        }
        return Stream.concat(
                        replace(
                                form.name(),
                                new FormRecords.StoredForm(settings, null, form.stored.number(), clock.instant()))
                                .stream(),
                        Stream.of(FormRecords.FORM.remove(form.numbered)))
                .toList();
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

    private int nextGeneration(String name, List<Deleted> earlier) {
        int generation = earlier.stream()
                .mapToInt(form -> form.stored.number() + 1)
                .max()
                .orElse(0);
        // An index that is still being built cannot say that the name has never been used.
        return generation == 0 && !(indexer.isComplete() && latest(name, null).isEmpty()) ? 1 : generation;
    }

    /**
     * Whether the form continues one that was removed from the configuration file. Such a form leaves no settings
     * behind, so only the recipients of its last mail show whose form it was.
     */
    private boolean continuesTheFiles(String name, FormSettings form) {
        if (!indexer.isComplete()) {
            return false;
        }
        lookups.requireCurrent();
        Set<String> reached = latest(name, "sent").stream()
                .flatMap(row -> submissions.deliveries(row).stream())
                .filter(delivery -> delivery.destination().equals(Destination.OWNER))
                .flatMap(delivery -> delivery.history().reached().stream())
                .map(Mailbox::canonical)
                .collect(toSet());
        Readers readers = Readers.of(form);
        return !reached.isEmpty() && readers.recipients().equals(reached) && reached.containsAll(readers.viewers());
    }

    private List<Indexed> latest(String key, @Nullable String state) {
        return submissions.page(new Filter(key, state, false, "", null, null), Long.MAX_VALUE, 1);
    }

    /** The records that note which deleted forms the file has continued, so that a later change of their readers cuts off no history. */
    List<Write> noteContinued() {
        InForce now = forms.inForce();
        return forms.stored().entrySet().stream()
                .filter(form -> forms.isInFile(form.getKey())
                        && form.getValue().deletedAt() != null
                        && form.getValue().continued() == null)
                .filter(form ->
                        now.generationOf(form.getKey()) == form.getValue().number())
                .map(form -> FormRecords.FORM.put(form.getKey(), form.getValue().continuedInTheFile()))
                .toList();
    }

    /** The records that remove the forms which no submission can need. A day is left for posts that were under way. */
    List<Write> forgetUnneeded() {
        Instant before = clock.instant().minus(Duration.ofDays(1));
        List<Write> writes = new ArrayList<>();
        forms.stored().forEach((record, form) -> {
            String key = FormKeys.of(FormKeys.nameIn(record), form.number());
            // The record under the plain name says which generation the name means, so it stays while there is another.
            boolean tellsThemApart = forms.isInFile(record) || named(record).size() > 1;
            if (form.deletedAt() != null && form.deletedAt().isBefore(before) && !tellsThemApart) {
                lookups.requireCurrent();
                if (latest(key, null).isEmpty()) {
                    tables.of(BlockedSender.TYPE).current().all().keySet().stream()
                            .filter(sender -> sender.startsWith(BlockedSender.key(key, "")))
                            .forEach(sender -> writes.add(BlockedSender.TYPE.remove(sender)));
                    writes.add(FormRecords.FORM.remove(record));
                }
            }
        });
        return writes;
    }
}
