package dev.formferry.console.index;

import java.time.Instant;
import java.util.Map;

/** What somebody has said of a submission. It is kept under the submission's id, and holds none of its text. */
public record SpamMark(boolean spam, Instant at) {
    static SpamMark in(Map<String, String> memo) {
        return new SpamMark(
                Boolean.parseBoolean(memo.get("spam")),
                Instant.parse(memo.getOrDefault("at", Instant.EPOCH.toString())));
    }

    public Map<String, String> toMemo() {
        return Map.of("spam", String.valueOf(spam), "at", at.toString());
    }
}
