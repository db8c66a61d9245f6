package dev.formferry.model.forms;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.ConfigCheck;
import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.kafka.FollowedTopic;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.records.Submission;
import dev.formferry.model.tokens.Tokens;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** The file's configuration with the console's forms added. The file wins a clash. */
public final class Forms implements Supplier<Config>, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Forms.class);

    private final Supplier<Config> file;
    private final List<ConfigCheck> checks;
    private final Map<String, FormRecords.StoredForm> stored = new TreeMap<>();
    private final Map<String, Tokens.Token> tokens = new ConcurrentHashMap<>();
    private final Map<String, Optional<FormSettings>> bound = new HashMap<>();
    private @Nullable Config boundUnder;
    private volatile @Nullable Merged merged;
    private volatile @Nullable FollowedTopic topic;

    private record Merged(Config file, Config config, Map<String, FormSettings> withDeleted) {}

    /** It has the file's forms alone until it is told to {@link #follow}. */
    public Forms(Supplier<Config> file, List<ConfigCheck> checks) {
        this.file = file;
        this.checks = checks;
    }

    public void follow(KafkaWatch kafka, MeterRegistry meters) {
        topic = new FollowedTopic(kafka, meters, kafka.cluster().topics().forms(), this::apply);
    }

    /** Takes in a record of the {@code forms} topic. */
    public synchronized void apply(ConsumerRecord<String, byte[]> record) {
        String key = String.valueOf(record.key());
        String name = key.substring(key.indexOf('/') + 1);

        if (key.startsWith(FormRecords.FORM.prefix())) {
            stored.compute(
                    name,
                    (same, earlier) -> FormRecords.FORM.read(record.value()).orElse(null));
            bound.remove(name);
            merged = null;
        } else if (key.startsWith(FormRecords.TOKEN.prefix())) {
            tokens.compute(
                    name,
                    (id, earlier) -> FormRecords.TOKEN
                            .read(record.value())
                            .map(token -> token.withId(id))
                            .orElse(null));
        }
    }

    public boolean haveBeenRead() {
        FollowedTopic followed = topic;
        return followed == null || followed.hasBeenRead();
    }

    /** Waits for what any console has written until now, and returns whether that has been read. */
    public boolean catchUp() {
        FollowedTopic followed = topic;
        return followed == null || followed.catchUp(Duration.ZERO);
    }

    @Override
    public Config get() {
        return merged().config;
    }

    /** For a submission that has been accepted: its form may have been deleted since, or be so new that it must be fetched. */
    public Optional<FormSettings> of(Submission submission) {
        if (!withDeleted().containsKey(submission.form())) {
            catchUp();
        }
        return Optional.ofNullable(withDeleted().get(submission.form()));
    }

    public Map<String, FormSettings> withDeleted() {
        return merged().withDeleted;
    }

    public boolean isInFile(String name) {
        return file.get().forms().containsKey(name);
    }

    /** The console's, whether they are in force, deleted, hidden by the file's or unreadable. */
    public synchronized Map<String, FormRecords.StoredForm> stored() {
        return Map.copyOf(stored);
    }

    /** Whether the console has such a form, even one that this release cannot read. */
    public synchronized boolean isStored(String name) {
        return stored.containsKey(name) && stored.get(name).deletedAt() == null;
    }

    /** Those that were made in the console. */
    public Tokens tokens() {
        return new Tokens(1, List.copyOf(tokens.values()));
    }

    public FormReader reader() {
        return new FormReader(file.get(), checks);
    }

    @SuppressWarnings("ReferenceEquality") // Each reading of the file is an object of its own.
    private Merged merged() {
        Merged last = merged;
        return last != null && last.file == file.get() ? last : merge();
    }

    @SuppressWarnings("ReferenceEquality")
    private synchronized Merged merge() {
        Config base = file.get();
        if (base != boundUnder) {
            bound.clear();
            boundUnder = base;
        }
        Map<String, FormSettings> inForce = new LinkedHashMap<>(base.forms());
        Map<String, FormSettings> all = new LinkedHashMap<>(base.forms());
        stored.forEach((name, form) -> bound.computeIfAbsent(name, first -> bind(name, form, base))
                .ifPresent(settings -> {
                    all.putIfAbsent(name, settings);
                    if (form.deletedAt() == null) {
                        inForce.putIfAbsent(name, settings);
                    }
                }));
        Merged result = new Merged(
                base,
                stored.isEmpty() ? base : base.withForms(Collections.unmodifiableMap(inForce)),
                Collections.unmodifiableMap(all));
        merged = result;
        return result;
    }

    private Optional<FormSettings> bind(String name, FormRecords.StoredForm form, Config base) {
        FormReader.Checked checked =
                new FormReader(base, checks).read(name, JsonMapper.shared().readTree(form.settings()));
        if (checked.form() == null) {
            log.error(
                    "The console's form {} cannot be read, at {}. Is this process older than the console?",
                    name,
                    checked.mistakes().keySet());
        }
        return Optional.ofNullable(checked.form());
    }

    @Override
    public void close() {
        Optional.ofNullable(topic).ifPresent(FollowedTopic::close);
    }
}
