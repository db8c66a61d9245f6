package dev.formferry.storage.troubles;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.config.reading.SectionDigests;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Digests;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Raises {@code config_differs}. Each process notes a digest of its settings in Kafka, once for each version of its file. Only
 * while the notes disagree do the processes repeat them, and so tell a process that runs from one that was killed. All times are
 * measured here, so the machines' clocks do not matter.
 */
public final class SettingsWatch implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(SettingsWatch.class);
    private static final RecordType<Note> NOTE = RecordKind.PROCESS_SETTINGS.memo(Note.class);
    private static final RecordType<Sections> SECTIONS = RecordKind.PROCESS_SECTIONS.memo(Sections.class, "\n");

    private static final Duration TOLERATED = Duration.ofMinutes(1);
    private static final Duration BETWEEN_REPEATS = Duration.ofSeconds(4);
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(16);

    /** Clears away the notes of killed processes that agreed. A process that runs writes its note again. */
    private static final Duration KEPT_UNHEARD = Duration.ofDays(7);

    private static final int NAMED = 5;

    /** @param repeat rises with each write */
    record Note(String process, String digest, long repeat) {}

    /** Stored only while the notes disagree, since it grows with the forms. Each item is a section's name, a space and its digest. */
    record Sections(String digest, List<String> items) {}

    private record Heard(Note note, Stopwatch since) {}

    private final String key = Digests.spell(Digests.random(12));
    private final Supplier<String> process;
    private final Supplier<ConfigReader.Checked> file;
    private final boolean waitsForCompany;
    private final BooleanSupplier kafkaIsUp;
    private final Tables tables;
    private final RecordWriter writer;
    private final StandingTroubles troubles;
    private final TimeSource time;
    private final Stopwatch sinceWrite;
    private final Map<String, Heard> others = new HashMap<>();
    private ConfigReader.@Nullable Checked digested;
    private String digest = "";
    private @Nullable Stopwatch differing;
    private long writes;
    private boolean closed;

    /**
     * @param process names this process to an operator
     * @param waitsForCompany for the process that holds the broker, which is mostly alone. It writes nothing until another process has
     */
    public SettingsWatch(
            Supplier<String> process,
            Supplier<ConfigReader.Checked> file,
            boolean waitsForCompany,
            BooleanSupplier kafkaIsUp,
            Tables tables,
            RecordWriter writer,
            StandingTroubles troubles,
            TimeSource time) {
        this.process = process;
        this.file = file;
        this.waitsForCompany = waitsForCompany;
        this.kafkaIsUp = kafkaIsUp;
        this.tables = tables;
        this.writer = writer;
        this.troubles = troubles;
        this.time = time;
        this.sinceWrite = time.stopwatch();
    }

    /** Call this every second. It asks Kafka nothing while the notes agree. */
    public synchronized void look() {
        try {
            if (!closed && kafkaIsUp.getAsBoolean() && tables.of(NOTE).hasBeenRead()) {
                compare(tables.of(NOTE));
                return;
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The settings are compared later.", kafkaIsAway);
        }
        // Nobody could be heard meanwhile.
        others.clear();
    }

    private void compare(Table<Note> notes) {
        if (!waitsForCompany || notes.size() > 0) {
            noteOwn(notes);
        }
        listen(notes);
        if (others.values().stream().allMatch(other -> other.note.digest.equals(digest))) {
            if (differing != null) {
                writer.write(SECTIONS.remove(key));
            }
            differing = null;
            troubles.end(Trouble.Kind.CONFIG_DIFFERS, "");
            return;
        }
        if (differing == null) {
            differing = time.stopwatch();
            others.values().forEach(other -> other.since.restart());
        }
        noteSections();
        // Only a process that is heard after the minute has run with other settings for that long.
        Duration overdue = differing.elapsed().minus(TOLERATED);
        if (others.values().stream()
                .anyMatch(other -> !other.note.digest.equals(digest)
                        && other.since.elapsed().compareTo(overdue) <= 0)) {
            troubles.raise(Trouble.Kind.CONFIG_DIFFERS, "", describe(notes.all()));
        }
    }

    @SuppressWarnings("ReferenceEquality") // Each reading of the file is an object of its own.
    private void noteOwn(Table<Note> notes) {
        ConfigReader.Checked now = file.get();
        if (now != digested) {
            digest = Digests.name(SectionDigests.of(now).toString());
            digested = now;
        }
        boolean noted =
                notes.get(key).filter(note -> note.digest.equals(digest)).isPresent();
        if (!noted || (differing != null && sinceWrite.hasRun(BETWEEN_REPEATS))) {
            notes.awaitOffset(writer.write(NOTE.put(key, new Note(process.get(), digest, ++writes))), BETWEEN_REPEATS);
            sinceWrite.restart();
        }
    }

    private void noteSections() {
        Table<Sections> stored = tables.of(SECTIONS);
        if (stored.hasBeenRead()
                && stored.get(key).filter(own -> own.digest.equals(digest)).isEmpty()) {
            List<String> items = SectionDigests.of(requireNonNull(digested)).entrySet().stream()
                    .map(one -> one.getKey() + " " + one.getValue())
                    .toList();
            stored.awaitOffset(writer.write(SECTIONS.put(key, new Sections(digest, items))), BETWEEN_REPEATS);
        }
    }

    /** Notes who has been heard, and removes the notes of those who have been silent for too long. */
    private void listen(Table<Note> notes) {
        Duration patience = differing == null ? KEPT_UNHEARD : LONGEST_SILENCE;
        Predicate<Heard> silent = other -> other.since.hasRun(patience);
        // It may be this process that has not been listening.
        Map<String, Note> now = (others.values().stream().anyMatch(silent) ? notes.current() : notes).all();
        now.remove(key);
        others.keySet().retainAll(now.keySet());
        now.forEach((other, note) -> others.compute(
                other,
                (same, last) -> last != null && last.note.equals(note) ? last : new Heard(note, time.stopwatch())));
        for (String other : now.keySet()) {
            if (silent.test(others.get(other))) {
                notes.awaitOffset(
                        writer.write(List.of(SECTIONS.remove(other), NOTE.remove(other)))
                                .get(1),
                        BETWEEN_REPEATS);
                others.remove(other);
            }
        }
    }

    /** It depends on the records alone, so that all processes come to the same text. */
    private String describe(Map<String, Note> notes) {
        Map<String, SortedSet<String>> byDigest = new TreeMap<>();
        notes.values()
                .forEach(note -> byDigest.computeIfAbsent(note.digest, first -> new TreeSet<>())
                        .add(note.process));
        List<Set<String>> versions = tables.of(SECTIONS)
                .values()
                .filter(one -> byDigest.containsKey(one.digest))
                .distinct()
                .<Set<String>>map(one -> Set.copyOf(one.items))
                .toList();
        SortedSet<String> sections = versions.stream()
                .flatMap(Set::stream)
                .filter(item -> !versions.stream().allMatch(version -> version.contains(item)))
                .map(item -> item.substring(0, item.lastIndexOf(' ')))
                .collect(toCollection(TreeSet::new));
        return "Running processes have different settings" + (sections.isEmpty() ? "" : " in " + some(sections))
                + ". One version is in force in "
                + byDigest.values().stream()
                        .map(SettingsWatch::some)
                        .sorted()
                        .limit(NAMED)
                        .collect(joining(", and another in "))
                + ".";
    }

    private static String some(SortedSet<String> names) {
        return names.stream().limit(NAMED).collect(joining(", "))
                + (names.size() > NAMED ? " and " + (names.size() - NAMED) + " more" : "");
    }

    /** If Kafka misses this, the other processes take this one for killed. */
    @Override
    public synchronized void close() {
        if (writes > 0 && !closed && kafkaIsUp.getAsBoolean()) {
            writer.writeUnheeded(SECTIONS.remove(key));
            writer.writeUnheeded(NOTE.remove(key));
        }
        closed = true;
    }
}
