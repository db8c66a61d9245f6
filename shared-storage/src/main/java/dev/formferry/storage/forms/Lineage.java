package dev.formferry.storage.forms;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.forms.FormRecords.FileForm;
import dev.formferry.storage.forms.FormRecords.Joined;
import dev.formferry.storage.forms.FormRecords.StoredForm;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says which form a name means, from the records alone. Every process therefore comes to the same answer, even before one of them
 * has recorded it.
 *
 * @param fileSeen false for data of a release that did not record the file's forms
 */
public record Lineage(
        Map<String, StoredForm> console, Map<String, FileForm> file, Map<String, Joined> joins, boolean fileSeen) {
    static final Lineage NONE = new Lineage(Map.of(), Map.of(), Map.of(), false);

    /** What releases before 0.4.0 gave a form of the file that took over the name of a deleted console form. */
    private static final int UNRECORDED_SUCCESSOR = -1;

    /** One more than the highest generation that the name has had, or 0 for a name that has had none. */
    public int nextGeneration(String name) {
        return Stream.concat(
                        recordsOf(name, console).map(StoredForm::number),
                        recordsOf(name, file).map(FileForm::generation))
                .mapToInt(used -> Math.max(0, used) + 1)
                .max()
                .orElse(0);
    }

    /** The generation that stands for this one and for all that are joined with it. */
    public int mainGeneration(String name, int generation) {
        int main = generation;
        // The bound ends a circle, which two consoles could make in the same moment.
        for (int step = 0; step < joins.size(); step++) {
            Joined joined = joins.get(FormKeys.numbered(name, main));
            if (joined == null) {
                break;
            }
            main = joined.generation();
        }
        return main;
    }

    /**
     * The record that a form of the file is to have.
     *
     * @param read the form as the file has it, whatever its generation
     * @param hidden the digest of the settings of the console's form of this name
     * @param served the generation that the asking process has had in its file before, if any
     */
    FileForm ofFileForm(String name, FileForm read, Supplier<Optional<String>> hidden, @Nullable Integer served) {
        String digest = read.settings();
        FileForm last = file.get(name);
        if (last != null
                && last.goneAt() == null
                && !last.settings().equals(digest)
                && !Objects.equals(served, last.generation())) {
            // A process whose copy of the file still has an earlier form must not apply its settings to the present
            // one.
            FileForm outdated = recordsOf(name, file)
                    .filter(earlier -> earlier.settings().equals(digest))
                    .findFirst()
                    .orElse(null);
            if (outdated != null) {
                return read.continuing(outdated);
            }
        }
        if (last != null && (last.goneAt() == null || last.settings().equals(digest))) {
            return read.handsOver(last) ? read.as(nextGeneration(name), Instant.MAX) : read.continuing(last);
        }
        StoredForm stored = console.get(name);
        if (stored != null && !fileSeen && last == null) {
            return stored.deletedAt() == null || stored.generation() == null || stored.continued() != null
                    ? read.as(stored.number(), stored.since())
                    : read.as(UNRECORDED_SUCCESSOR, stored.deletedAt());
        }
        if (stored != null && stored.deletedAt() == null && hidden.get().equals(Optional.of(digest))) {
            return read.as(stored.number(), stored.since());
        }
        return read.as(nextGeneration(name), endOfTheEarlier(name));
    }

    /** A console form that is only hidden has not ended, so no token is valid until the new form has been recorded. */
    private @Nullable Instant endOfTheEarlier(String name) {
        return Stream.concat(
                        recordsOf(name, console).map(form -> requireNonNullElse(form.deletedAt(), Instant.MAX)),
                        recordsOf(name, file).flatMap(form -> Stream.ofNullable(form.goneAt())))
                .max(Comparator.naturalOrder())
                .orElse(null);
    }

    private static <V> Stream<V> recordsOf(String name, Map<String, V> records) {
        return records.entrySet().stream()
                .filter(record -> FormKeys.nameIn(record.getKey()).equals(name))
                .map(Map.Entry::getValue);
    }
}
