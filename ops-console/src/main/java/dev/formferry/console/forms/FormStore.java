package dev.formferry.console.forms;

import static java.util.Objects.requireNonNull;

import dev.formferry.console.changes.Refused;
import dev.formferry.console.changes.Stale;
import dev.formferry.console.index.NotFound;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Shows, saves and deletes forms. */
@Component
public final class FormStore {
    private static final Logger log = LoggerFactory.getLogger(FormStore.class);

    private final Forms forms;
    private final FormChanges changes;
    private final DeletedForms deleted;
    private final SiteTokens tokens;
    private final Clock clock;

    FormStore(Forms forms, FormChanges changes, DeletedForms deleted, SiteTokens tokens, Clock clock) {
        this.forms = forms;
        this.changes = changes;
        this.deleted = deleted;
        this.tokens = tokens;
        this.clock = clock;
    }

    /** Returns the form's settings under the configuration's keys, with the secrets hidden. */
    public ObjectNode shown(String name) {
        return Secrets.hide(settings(changes.form(name)));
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
    public List<String> save(String name, JsonNode given, Predicate<Optional<String>> expected) {
        return changes.alone(() -> {
            changes.requireEditable(name);
            requireUnchanged(name, expected);
            return store(name, given);
        });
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
        changes.make(() -> forms.isStored(name)
                ? List.of(FormRecords.FORM.put(
                        name, requireNonNull(forms.stored().get(name)).with(whole.toString())))
                : deleted.takeName(name, whole.toString()));
        log.info("The form {} was saved in the console.", name);
        return checked.warnings();
    }

    public List<String> create(String name, JsonNode given) {
        return changes.alone(() -> {
            changes.requireCurrent();
            if (forms.get().form(name).isPresent()) {
                throw new Refused(Map.of("", List.of("there is a form of this name already")));
            }
            return store(name, given);
        });
    }

    public void delete(String name, Predicate<Optional<String>> expected) {
        changes.make(() -> {
            changes.requireEditable(name);
            requireUnchanged(name, expected);
            if (!forms.isStored(name)) {
                throw new NotFound("There is no such form.");
            }
            FormRecords.StoredForm form = requireNonNull(forms.stored().get(name));
            return Stream.concat(
                            tokens.of(name).stream().map(token -> FormRecords.TOKEN.remove(token.id())),
                            Stream.of(FormRecords.FORM.put(name, form.deleted(clock.instant()))))
                    .toList();
        });
        log.info("The form {} was deleted in the console.", name);
    }

    private ObjectNode settings(FormSettings form) {
        return new FormWriter(forms.get()).write(form);
    }
}
