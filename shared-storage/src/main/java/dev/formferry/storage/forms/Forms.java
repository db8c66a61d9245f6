package dev.formferry.storage.forms;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.ConfigCheck;
import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.tokens.Tokens;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** The file's configuration with the console's forms, clients and people added. If both define a name, the file's is used. */
public final class Forms implements Supplier<Config> {
    private static final Logger log = LoggerFactory.getLogger(Forms.class);

    private final Supplier<Config> file;
    private final List<ConfigCheck> checks;
    private volatile @Nullable Followed followed;
    private volatile @Nullable Merged merged;

    private final OwnFile ownFile = new OwnFile();
    private volatile boolean recordsLag;

    private record Followed(
            Table<FormRecords.StoredForm> forms,
            Table<FormRecords.StoredToken> tokens,
            Table<FormRecords.FileForm> fileForms,
            Table<FormRecords.FileForm> laterFileForms,
            Table<FormRecords.Joined> joins,
            Table<FormRecords.FileSeen> seen,
            Table<ClientRecords.StoredClient> clients,
            Table<ClientRecords.Person> people) {
        boolean haveBeenRead() {
            return forms.hasBeenRead()
                    && tokens.hasBeenRead()
                    && fileForms.hasBeenRead()
                    && laterFileForms.hasBeenRead()
                    && joins.hasBeenRead()
                    && seen.hasBeenRead()
                    && clients.hasBeenRead()
                    && people.hasBeenRead();
        }
    }

    private record Bound(FormRecords.StoredForm stored, FormReader.Checked read) {
        /** Empty if the stored settings are not valid here. */
        Optional<FormSettings> settings() {
            return Optional.ofNullable(read.form());
        }
    }

    /** @param generations one for each form, however many keys it has: those in force first, then the last to have ended */
    private record Merged(
            Config file,
            long version,
            Map<String, ClientRecords.StoredClient> clients,
            Map<String, Bound> bound,
            InForce inForce,
            List<Generation> generations,
            Map<String, FormSettings> withDeleted) {}

    /** Only the file's forms are known until {@link #follow} is called. */
    public Forms(Supplier<Config> file, List<ConfigCheck> checks) {
        this.file = file;
        this.checks = checks;
    }

    public void follow(Tables tables) {
        followed = new Followed(
                tables.of(FormRecords.FORM),
                tables.of(FormRecords.TOKEN),
                tables.of(FormRecords.FILE_FORM),
                tables.of(FormRecords.LATER_FILE_FORM),
                tables.of(FormRecords.JOINED),
                tables.of(FormRecords.FILE_SEEN),
                tables.of(ClientRecords.CLIENT),
                tables.of(ClientRecords.PERSON));
    }

    /** Says whether this process has seen a name pass to another form, and has yet to record that. */
    void setRecordsLag(boolean lagging) {
        recordsLag = lagging;
    }

    public boolean haveBeenRead() {
        Followed tables = followed;
        return tables == null || tables.haveBeenRead();
    }

    /** Waits for what any console has written until now, and returns whether that has been read. */
    public boolean catchUp() {
        Followed tables = followed;
        // The other tables are in the same two partitions, and are read in step with these.
        return tables == null || (tables.forms.catchUp(Duration.ZERO) && tables.fileForms.catchUp(Duration.ZERO));
    }

    @Override
    public Config get() {
        return inForce().config();
    }

    public InForce inForce() {
        return merged().inForce;
    }

    /** Finds an accepted submission's form, even if the form has been deleted or is so new that it must be fetched. */
    public Optional<FormSettings> of(Submission submission) {
        if (!haveBeenRead() || !withDeleted().containsKey(submission.formKey())) {
            catchUp();
        }
        Merged now = merged();
        return Optional.ofNullable(now.withDeleted.get(submission.formKey())).filter(form -> now.inForce.settled());
    }

    /** Every form that is or was, once. Those in force come first, and then the last to have ended. */
    public List<Generation> generations() {
        return merged().generations;
    }

    public Lineage lineage() {
        Followed tables = followed;
        if (tables == null) {
            return Lineage.NONE;
        }
        Map<String, FormRecords.FileForm> ofTheFile = tables.fileForms.all();
        ofTheFile.putAll(tables.laterFileForms.all());
        return new Lineage(tables.forms.all(), ofTheFile, tables.joins.all(), tables.seen.size() > 0);
    }

    /** All forms that have settings, deleted ones included, by their {@link FormKeys keys}. */
    public Map<String, FormSettings> withDeleted() {
        return merged().withDeleted;
    }

    /** The configuration without what was made in the console. */
    public Config file() {
        return file.get();
    }

    public boolean isInFile(String name) {
        return file.get().forms().containsKey(name);
    }

    /** The console's forms by record key, whether they are in force, deleted, hidden by the file or unreadable. */
    public Map<String, FormRecords.StoredForm> stored() {
        Followed tables = followed;
        return tables == null ? Map.of() : tables.forms.all();
    }

    /** Whether the console has such a form, even one that this release cannot read. */
    public boolean isStored(String name) {
        return stored(name).isPresent();
    }

    /** The console's form of this name, unless it has been deleted. */
    public Optional<FormRecords.StoredForm> stored(String name) {
        return Optional.ofNullable(merged().bound.get(name))
                .map(Bound::stored)
                .filter(form -> form.deletedAt() == null);
    }

    /** By name, a mistake of each console form that takes no posts. An edit of the file can take away its client, or a default that it needs. */
    public SortedMap<String, String> unreadable() {
        SortedMap<String, String> found = new TreeMap<>();
        merged().bound.forEach((name, form) -> {
            if (form.stored.deletedAt() == null && !isInFile(name)) {
                form.read.mistakes().forEach((key, mistakes) -> found.putIfAbsent(name, key + ": " + mistakes.get(0)));
            }
        });
        return found;
    }

    /** The site tokens that were made in the console. */
    public Tokens tokens() {
        Followed tables = followed;
        Map<String, FormRecords.StoredToken> stored = tables == null ? Map.of() : tables.tokens.all();
        List<Tokens.Token> tokens = new ArrayList<>();
        stored.forEach((id, token) -> tokens.add(token.withId(id)));
        return new Tokens(1, List.copyOf(tokens));
    }

    public FormReader reader() {
        return new FormReader(get(), checks);
    }

    private long version() {
        Followed tables = followed;
        if (tables == null) {
            return 0;
        }
        // The sign says whether the generations are settled, since that is a change too.
        boolean read = tables.haveBeenRead() && !recordsLag;
        long changes = tables.forms.version()
                + tables.fileForms.version()
                + tables.laterFileForms.version()
                + tables.joins.version()
                + tables.seen.version()
                + tables.clients.version()
                + tables.people.version()
                + 1;
        return read ? changes : -changes;
    }

    @SuppressWarnings("ReferenceEquality") // Each reading of the file is an object of its own.
    private Merged merged() {
        Merged last = merged;
        return last != null && last.file == file.get() && last.version == version() ? last : merge();
    }

    @SuppressWarnings("ReferenceEquality")
    private synchronized Merged merge() {
        Config read = file.get();
        long version = version();
        Followed tables = followed;
        Map<String, ClientRecords.StoredClient> clients = tables == null ? Map.of() : tables.clients.all();
        Config base = ClientRecords.addTo(read, clients, tables == null ? Stream.empty() : tables.people.values());
        Merged last = merged;
        Map<String, Bound> known =
                last != null && last.file == read && last.clients.equals(clients) ? last.bound : Map.of();
        Lineage lineage = lineage();
        Map<String, Bound> bound = new LinkedHashMap<>();
        lineage.console().forEach((name, stored) -> {
            Bound earlier = known.get(name);
            bound.put(name, earlier != null && earlier.stored.equals(stored) ? earlier : bind(name, stored, base));
        });
        List<Generation> all = allOf(read, bound, lineage);
        InForce inForce = InForce.of(base, all, lineage, version >= 0);
        Map<String, Generation> distinct = new LinkedHashMap<>();
        Map<String, FormSettings> settings = new LinkedHashMap<>();
        for (Generation form : all) {
            String key = inForce.mainKey(form.key());
            distinct.putIfAbsent(key, form);
            form.settings().ifPresent(own -> settings.putIfAbsent(key, own));
        }
        inForce.joined()
                .forEach((key, main) ->
                        Optional.ofNullable(settings.get(main)).ifPresent(shared -> settings.put(key, shared)));
        Merged result = new Merged(
                read,
                version,
                clients,
                bound,
                inForce,
                List.copyOf(distinct.values()),
                Collections.unmodifiableMap(settings));
        merged = result;
        return result;
    }

    /** The file's forms, then the console's, then those that have ended, the last of them first. */
    private List<Generation> allOf(Config base, Map<String, Bound> bound, Lineage lineage) {
        List<Generation> all = new ArrayList<>();
        recordsOf(base, lineage).forEach((name, record) -> all.add(Generation.of(name, record, base.form(name))));
        bound.forEach((key, form) -> all.add(Generation.of(FormKeys.nameIn(key), form.stored, form.settings())));
        lineage.file().forEach((key, record) -> all.add(Generation.of(FormKeys.nameIn(key), record, Optional.empty())));
        all.sort(Comparator.comparing((Generation form) -> requireNonNullElse(form.endedAt(), Instant.MAX))
                .reversed());
        return all;
    }

    Map<String, FormRecords.FileForm> recordsOf(Config base, Lineage lineage) {
        return ownFile.recordsOf(
                base,
                lineage,
                name -> Optional.ofNullable(lineage.console().get(name))
                        .flatMap(stored -> bind(name, stored, base).settings()));
    }

    private Bound bind(String name, FormRecords.StoredForm form, Config base) {
        FormReader.Checked checked = new FormReader(base, checks)
                .readStored(FormKeys.nameIn(name), JsonMapper.shared().readTree(form.settings()));
        if (checked.form() == null) {
            log.error(
                    "The console's form {} cannot be read, because its settings {} are not valid here."
                            + " If this process runs an older release than the console, upgrade this process.",
                    name,
                    checked.mistakes().keySet());
        }
        return new Bound(form, checked);
    }
}
