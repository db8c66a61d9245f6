package dev.formferry.model.forms;

import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.kafka.Topics;
import dev.formferry.model.tokens.Tokens;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** The records of the {@code forms} topic. */
public record FormRecords(Topics topics) {
    static final String FORM = "form/";
    static final String TOKEN = "token/";

    /**
     * @param settings JSON, in the configuration's keys
     * @param deletedAt a deleted form takes no posts, and stays for the sake of its submissions
     */
    public record StoredForm(String settings, @Nullable Instant deletedAt) {
        static StoredForm in(Map<String, String> memo) {
            return new StoredForm(
                    memo.getOrDefault("settings", "{}"),
                    memo.containsKey("deletedAt") ? Instant.parse(memo.get("deletedAt")) : null);
        }
    }

    public ProducerRecord<String, byte[]> form(String name, StoredForm form) {
        Map<String, String> memo = new HashMap<>(Map.of("settings", form.settings));
        Optional.ofNullable(form.deletedAt).ifPresent(time -> memo.put("deletedAt", time.toString()));
        return RecordWriter.memo(topics.forms(), FORM + name, memo);
    }

    public ProducerRecord<String, byte[]> noForm(String name) {
        return RecordWriter.tombstone(topics.forms(), 0, FORM + name);
    }

    public ProducerRecord<String, byte[]> token(Tokens.Token token) {
        return RecordWriter.memo(
                topics.forms(),
                TOKEN + token.id(),
                Map.of(
                        "form",
                        token.form(),
                        "sha256",
                        token.sha256(),
                        "created",
                        token.created().toString()));
    }

    public ProducerRecord<String, byte[]> noToken(String id) {
        return RecordWriter.tombstone(topics.forms(), 0, TOKEN + id);
    }

    static Tokens.Token tokenIn(String id, Map<String, String> memo) {
        return new Tokens.Token(
                id,
                memo.getOrDefault("form", ""),
                memo.getOrDefault("sha256", ""),
                Instant.parse(memo.getOrDefault("created", Instant.EPOCH.toString())));
    }
}
