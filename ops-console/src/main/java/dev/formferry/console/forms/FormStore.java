package dev.formferry.console.forms;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.Objects.requireNonNull;

import dev.formferry.console.access.Logins;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.index.NotFound;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.Generation;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.tokens.Tokens;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Changes the console's forms and tokens. Each change returns once this process has it. */
@Component
public final class FormStore {
    private static final Logger log = LoggerFactory.getLogger(FormStore.class);

    private final Forms forms;
    private final Topics topics;
    private final KafkaWatch kafka;
    private final Clock clock;
    private final RecordWriter writer;
    private final DeletedForms deleted;
    private final Logins logins;

    FormStore(
            Forms forms,
            Topics topics,
            KafkaWatch kafka,
            Clock clock,
            RecordWriter writer,
            DeletedForms deleted,
            Logins logins) {
        this.forms = forms;
        this.topics = topics;
        this.kafka = kafka;
        this.clock = clock;
        this.writer = writer;
        this.deleted = deleted;
        this.logins = logins;
    }

    /** Returns the form's settings under the configuration's keys, with the secrets hidden. */
    public ObjectNode shown(String name) {
        return Secrets.hide(settings(form(name)));
    }

    public FormSettings form(String name) {
        return forms.get().form(name).orElseThrow(() -> new NotFound("There is no such form."));
    }

    /** A form's settings with its secrets hidden, and a tag that changes whenever they or the secrets do. */
    public record Version(ObjectNode shown, String tag) {

        /** Whether that tag is of this form, and not of another that had its name. */
        public boolean isSameFormAs(String otherTag) {
            return otherTag.startsWith(tag.substring(0, tag.indexOf('-') + 1));
        }
    }

    public Optional<Version> version(String name) {
        InForce now = forms.inForce();
        return now.config()
                .form(name)
                .map(this::settings)
                .map(whole -> new Version(
                        Secrets.hide(whole),
                        "g" + Math.abs(now.generationOf(name)) + "-"
                                + Digests.name(now.keyOf(name), whole.toString())));
    }

    /**
     * Saves the form, and returns the warnings about its settings.
     *
     * @param expected tests the form's current tag, which is empty if there is no such form
     * @throws Stale if that test fails
     */
    public synchronized List<String> save(String name, JsonNode given, Predicate<Optional<String>> expected) {
        requireEditable(name);
        requireUnchanged(name, expected);
        return store(name, given);
    }

    private void requireUnchanged(String name, Predicate<Optional<String>> expected) {
        if (!expected.test(version(name).map(Version::tag))) {
            throw new Stale(
                    "The form " + name + " has been changed or deleted since it was read, so nothing was saved.");
        }
    }

    private List<String> store(String name, JsonNode given) {
        if (!given.isObject()) {
            throw new Refused(Map.of("", List.of("the settings must be a JSON object")));
        }
        JsonNode before = forms.get()
                .form(name)
                .map(this::settings)
                .orElse(JsonMapper.shared().createObjectNode());
        JsonNode whole = Secrets.restore(given, before);
        FormReader.Checked checked = forms.reader().read(name, whole);
        if (checked.form() == null) {
            throw new Refused(checked.mistakes());
        }
        write(
                forms.isStored(name)
                        ? List.of(FormRecords.FORM.put(
                                name, requireNonNull(forms.stored().get(name)).with(whole.toString())))
                        : deleted.takeName(name, whole.toString()));
        log.info("The form {} was saved in the console.", name);
        return checked.warnings();
    }

    public synchronized List<String> create(String name, JsonNode given) {
        requireCurrent();
        if (forms.get().form(name).isPresent()) {
            throw new Refused(Map.of("", List.of("there is a form of this name already")));
        }
        return store(name, given);
    }

    public synchronized void delete(String name, Predicate<Optional<String>> expected) {
        requireEditable(name);
        requireUnchanged(name, expected);
        if (!forms.isStored(name)) {
            throw new NotFound("There is no such form.");
        }
        FormRecords.StoredForm form = requireNonNull(forms.stored().get(name));
        write(Stream.concat(
                        tokens(name).stream().map(token -> FormRecords.TOKEN.remove(token.id())),
                        Stream.of(FormRecords.FORM.put(name, form.deleted(clock.instant()))))
                .toList());
        log.info("The form {} was deleted in the console.", name);
    }

    /** Brings a deleted form back as it was, and returns its name. */
    public synchronized String restore(String numbered) {
        String name = FormKeys.nameIn(numbered);
        requireEditable(name);
        if (forms.isStored(name)) {
            throw new Refused(
                    "Another form has the name " + name + " now. Delete that form before you restore this one.");
        }
        Generation form = deleted.all().stream()
                .filter(one -> one.numbered().equals(numbered))
                .findFirst()
                .orElseThrow(() -> new NotFound("There is no such deleted form."));
        write(deleted.restore(form));
        log.info("The form {} was restored in the console.", name);
        return name;
    }

    /** Brings back the last deleted form of this name. */
    public synchronized void restoreLast(String name) {
        requireCurrent();
        restore(deleted.named(name).stream()
                .findFirst()
                .map(Generation::numbered)
                .orElse(name));
    }

    /**
     * Makes one form of an earlier form and the one that now has its name. That cannot be undone.
     *
     * @param earlier its numbered name, or null for the last form to have had the name
     */
    public synchronized void join(String name, @Nullable String earlier) {
        requireCurrent();
        form(name);
        write(deleted.join(deleted.before(name).stream()
                .filter(form -> earlier == null || form.numbered().equals(earlier))
                .findFirst()
                .orElseThrow(() -> new NotFound("There is no such earlier form with submissions."))));
        log.info("The form {} was joined to an earlier form of that name.", name);
    }

    /**
     * Makes a change that a page has asked for, unless the name has passed to another form since the page was opened.
     *
     * @param opened the numbered name of the form that the page showed
     */
    public synchronized <T> T ifStill(String name, String opened, Supplier<T> change) {
        requireCurrent();
        if (!forms.inForce().keyOf(name).equals(forms.inForce().keyOf(opened))
                || FormKeys.nameIn(opened).equals(opened)) {
            throw new Stale("Nothing was changed, because " + name
                    + " is no longer the form that the page showed. Open the Forms page again.");
        }
        return change.get();
    }

    @Scheduled(initialDelay = 1, fixedDelay = 60, timeUnit = TimeUnit.MINUTES)
    void forgetDeleted() {
        tidy(deleted::forgetUnneeded);
    }

    @Scheduled(fixedDelay = 5, timeUnit = TimeUnit.SECONDS)
    void noteUnrecorded() {
        tidy(deleted::noteUnrecorded);
    }

    private synchronized void tidy(Supplier<List<Write>> changes) {
        try {
            List<Write> records = kafka.isUp() ? changes.get() : List.of();
            if (!records.isEmpty()) {
                write(records);
            }
        } catch (Problem later) {
            log.debug("The deleted forms could not be tidied up, and will be tidied up later.", later);
        }
    }

    public List<Tokens.Token> tokens(String form) {
        return forms.inForce().valid(forms.tokens()).tokens().stream()
                .filter(token -> token.form().equals(form))
                .sorted(Comparator.comparing(Tokens.Token::created))
                .toList();
    }

    /** Makes a site token for the form and returns it. Only the token's hash is stored. */
    public String createToken(String name) {
        form(name);
        TokenFile.Created created = TokenFile.Created.atRandom();
        Tokens.Token token = created.forForm(name, clock.instant());
        write(List.of(
                FormRecords.TOKEN.put(token.id(), new FormRecords.StoredToken(name, token.sha256(), token.created()))));
        return created.token();
    }

    public void revokeToken(String id) {
        write(List.of(FormRecords.TOKEN.remove(id)));
    }

    /** Submits sample values to the form's recipients and webhooks. Returns the submission's id. */
    public String postTest(String name) {
        FormSettings form = form(name);
        Submission sample =
                Samples.submission(name, forms.get(), List.of(), clock.instant().truncatedTo(ChronoUnit.MILLIS));
        List<Destination> destinations = Stream.concat(
                        Stream.of(Destination.OWNER)
                                .filter(owner -> !form.mail().to().isEmpty()),
                        Webhook.destinations(form.mail().webhooks()).stream())
                .toList();
        Submission test = new Submission(
                sample.id(),
                name,
                sample.receivedAt(),
                sample.fields(),
                List.of(),
                sample.hints(),
                destinations,
                List.of(),
                false,
                null,
                null,
                null,
                null,
                forms.inForce().generationOf(name));
        writer.write(SUBMISSION.put(null, test.id(), test));
        return test.id();
    }

    public void requireEditable(String name) {
        if (forms.isInFile(name)) {
            throw new Refused("The form " + name + " is in the configuration file, and can be changed only there.");
        }
        requireCurrent();
    }

    private void requireCurrent() {
        if (!forms.catchUp()) {
            throw new Problem("Forms are kept in Kafka, which does not answer, so nothing was changed.");
        }
    }

    private ObjectNode settings(FormSettings form) {
        return new FormWriter(forms.get()).write(form);
    }

    private void write(List<Write> records) {
        kafka.require(topics.forms());
        writer.write(records);
        forms.catchUp();
        logins.endThoseThatAreOver();
    }
}
