package dev.formferry.model.forms;

import dev.formferry.model.kafka.RecordType;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.tokens.Tokens;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The records of the {@code forms} topic. */
public final class FormRecords {
    public static final RecordType<StoredForm> FORM = RecordType.memo(Topics::forms, "form/", StoredForm.class);
    public static final RecordType<StoredToken> TOKEN = RecordType.memo(Topics::forms, "token/", StoredToken.class);

    private FormRecords() {}

    /**
     * @param settings JSON, in the configuration's keys
     * @param deletedAt a deleted form takes no posts, and stays for the sake of its submissions
     */
    public record StoredForm(String settings, @Nullable Instant deletedAt) {}

    /** Its key is the token's id. */
    public record StoredToken(String form, String sha256, Instant created) {
        Tokens.Token withId(String id) {
            return new Tokens.Token(id, form, sha256, created);
        }
    }
}
