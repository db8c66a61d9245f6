package dev.formferry.model.forms;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.tokens.Tokens;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The records of the {@code forms} topic. */
public final class FormRecords {
    public static final RecordType<StoredForm> FORM = RecordType.memo(Topics::forms, "form/", StoredForm.class);
    public static final RecordType<StoredToken> TOKEN = RecordType.memo(Topics::forms, "token/", StoredToken.class);

    private FormRecords() {}

    /**
     * The latest form of a name is stored under that name, and each earlier one under its {@link FormKeys#numbered} name.
     *
     * @param settings JSON, in the configuration's keys
     * @param deletedAt a deleted form takes no posts, and stays for the sake of its submissions
     * @param generation null in records from releases without generations, where it means generation 0
     * @param since when this form took the name over. Site tokens that are older were made for another form
     * @param continued set once the file has defined this deleted form with the same {@link Readers}. From then on the
     *     file's form counts as the same form, even if its readers change
     */
    public record StoredForm(
            String settings,
            @Nullable Instant deletedAt,
            @Nullable Integer generation,
            @Nullable Instant since,
            @Nullable Boolean continued) {

        public StoredForm(
                String settings, @Nullable Instant deletedAt, @Nullable Integer generation, @Nullable Instant since) {
            this(settings, deletedAt, generation, since, null);
        }

        public StoredForm continuedInTheFile() {
            return new StoredForm(settings, deletedAt, generation, since, true);
        }

        public int number() {
            return requireNonNullElse(generation, 0);
        }

        public StoredForm with(String newSettings) {
            return new StoredForm(newSettings, null, number(), since);
        }

        public StoredForm deleted(Instant now) {
            return new StoredForm(settings, now, number(), since);
        }
    }

    /** The record's key is the token's id. */
    public record StoredToken(String form, String sha256, Instant created) {
        Tokens.Token withId(String id) {
            return new Tokens.Token(id, form, sha256, created);
        }
    }
}
