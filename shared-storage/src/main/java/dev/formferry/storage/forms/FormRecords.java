package dev.formferry.storage.forms;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.tokens.Tokens;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** The console's forms and tokens, and what is kept of the file's forms. */
public final class FormRecords {
    public static final RecordType<StoredForm> FORM = RecordKind.CONSOLE_FORM.memo(StoredForm.class);
    public static final RecordType<StoredToken> TOKEN = RecordKind.SITE_TOKEN.memo(StoredToken.class);

    /** For the first form of its name, so that an installation without console forms needs no optional topic. */
    public static final RecordType<FileForm> FILE_FORM = RecordKind.FILE_FORM.memo(FileForm.class);

    /** For all other forms. These records keep clients apart, so they are in a topic whose losses the audit reports. They outrank the others. */
    public static final RecordType<FileForm> LATER_FILE_FORM = RecordKind.LATER_FILE_FORM.memo(FileForm.class);

    public static final RecordType<FileSeen> FILE_SEEN = RecordKind.FILE_SEEN.memo(FileSeen.class);

    public static final RecordType<Joined> JOINED = RecordKind.JOINED_FORM.memo(Joined.class);

    private FormRecords() {}

    /** A form that passes from one client to another starts empty. Its first client gets its history. */
    private static boolean isHandover(@Nullable String from, @Nullable String to) {
        return from != null && to != null && !from.equals(to);
    }

    /**
     * The latest form of a name is stored under that name, and each earlier one under its {@link FormKeys#numbered} name.
     *
     * @param settings JSON, in the configuration's keys
     * @param deletedAt a deleted form takes no posts, and stays for the sake of its submissions
     * @param generation null in records from releases without generations, where it means generation 0
     * @param since when this form took the name over. Site tokens that are older were made for another form
     * @param continued releases before 0.4.0 set it when they took the file's form of this name for the same form
     * @param formerClient the client that the form had last, while it has none
     */
    public record StoredForm(
            String settings,
            @Nullable Instant deletedAt,
            @Nullable Integer generation,
            @Nullable Instant since,
            @Nullable Boolean continued,
            @Nullable String formerClient) {

        public StoredForm(
                String settings, @Nullable Instant deletedAt, @Nullable Integer generation, @Nullable Instant since) {
            this(settings, deletedAt, generation, since, null, null);
        }

        public @Nullable String client() {
            return FormReader.clientIn(JsonMapper.shared().readTree(settings));
        }

        public int number() {
            return requireNonNullElse(generation, 0);
        }

        public StoredForm with(String newSettings) {
            StoredForm changed = new StoredForm(newSettings, null, number(), since);
            return changed.client() != null
                    ? changed
                    : new StoredForm(newSettings, null, number(), since, null, lastClient());
        }

        /** Whether these settings give the form to another client. */
        public boolean isHandedOverBy(String newSettings) {
            return isHandover(lastClient(), with(newSettings).client());
        }

        private @Nullable String lastClient() {
            return client() != null ? client() : formerClient;
        }

        public StoredForm deleted(Instant now) {
            return new StoredForm(settings, now, number(), since, null, formerClient);
        }

        public StoredForm restored(Instant now) {
            return new StoredForm(settings, null, number(), now, null, formerClient);
        }
    }

    /**
     * A form that the file has or had, or another form that has left no settings behind. It is keyed as a {@link StoredForm} is.
     *
     * @param settings a digest, by which the form is recognized if it comes back
     * @param retention it goes on when the form is gone
     * @param since site tokens that are older were made for another form
     * @param goneAt when a process found that the file no longer has the form
     * @param formerClient the client that the form had last, while it has none
     */
    public record FileForm(
            int generation,
            String settings,
            @Nullable String retention,
            @Nullable Instant since,
            @Nullable Instant goneAt,
            @Nullable String client,
            @Nullable String formerClient) {
        /** Keeps a generation from being given to another form. */
        public static FileForm unknown(int generation, Instant goneAt) {
            return new FileForm(generation, "", null, null, goneAt, null, null);
        }

        FileForm gone(Instant now) {
            return new FileForm(generation, settings, retention, since, now, client, formerClient);
        }

        /** These settings as a form of this generation. */
        FileForm as(int number, @Nullable Instant tokensSince) {
            return new FileForm(number, settings, retention, tokensSince, null, client, formerClient);
        }

        /** These settings as those that an earlier record's form has now. */
        FileForm continuing(FileForm earlier) {
            String former = client == null ? earlier.lastClient() : null;
            return new FileForm(earlier.generation, settings, retention, earlier.since, null, client, former);
        }

        /** Whether these settings give an earlier record's form to another client. */
        boolean handsOver(FileForm earlier) {
            return isHandover(earlier.lastClient(), client);
        }

        private @Nullable String lastClient() {
            return client != null ? client : formerClient;
        }
    }

    /** Says that the file's forms have been recorded once, so a form without a record is new. */
    public record FileSeen(Instant at) {}

    /** Under a form's numbered name, the generation that the administrator has joined that form to. */
    public record Joined(int generation) {}

    /** The record's key is the token's id. */
    public record StoredToken(String form, String sha256, Instant created) {
        Tokens.Token withId(String id) {
            return new Tokens.Token(id, form, sha256, created);
        }
    }
}
