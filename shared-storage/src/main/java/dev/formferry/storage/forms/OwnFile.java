package dev.formferry.storage.forms;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.FormWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the forms of this process's copy of the file in the {@link Lineage}. */
final class OwnFile {
    /** By name, for one version of the file. Digests are costly, and every change of a record needs them all. */
    private final Map<String, String> digests = new HashMap<>();

    private @Nullable Config digested;

    /** By name, the recorded generation that this process has last had in its file. */
    private final Map<String, Integer> served = new HashMap<>();

    /**
     * The records that the forms of this version of the file are to have.
     *
     * @param inConsole gives the settings of the console's form of a name
     */
    @SuppressWarnings("ReferenceEquality") // Each reading of the file is an object of its own.
    synchronized Map<String, FormRecords.FileForm> recordsOf(
            Config version, Lineage lineage, Function<String, Optional<FormSettings>> inConsole) {
        if (version != digested) {
            digests.clear();
            digested = version;
        }
        FormWriter writer = new FormWriter(version);
        Map<String, FormRecords.FileForm> records = new LinkedHashMap<>();
        version.forms().forEach((name, form) -> {
            FormRecords.FileForm read = new FormRecords.FileForm(
                    0,
                    digests.computeIfAbsent(name, first -> writer.digest(form)),
                    Objects.toString(form.privacy().retention(), null),
                    null,
                    null,
                    form.privacy().client(),
                    null);
            FormRecords.FileForm record =
                    lineage.ofFileForm(name, read, () -> inConsole.apply(name).map(writer::digest), served.get(name));
            if (record.equals(lineage.file().get(name))) {
                served.put(name, record.generation());
            }
            records.put(name, record);
        });
        return records;
    }
}
