package dev.formferry.worker.alerts;

import dev.formferry.model.config.Config;
import dev.formferry.model.language.Language;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * One message about one trouble.
 *
 * @param number counts the messages of this trouble, from 1
 * @param figures a sentence of counts, or nothing
 */
record Alert(String kind, Instant since, int number, boolean cleared, String figures) {
    /** The same whenever this message is tried again. */
    String id() {
        return "alert_" + kind + "_" + since.toEpochMilli() + "_" + number;
    }

    String subject() {
        return (cleared ? "Formferry, over: " : number > 1 ? "Formferry, still: " : "Formferry: ")
                + Advice.on(kind).what();
    }

    String text(Config config) {
        String start = "It began on " + Language.ENGLISH.describe(since, config.timeZone())
                + Optional.ofNullable(config.publicUrl())
                        .map(url -> ", at " + url.uri().getAuthority())
                        .orElse("") + ". ";
        return cleared
                ? start + "It has ended, and there is nothing to do."
                : (start + figures).strip() + "\n\n" + Advice.on(kind).remedy();
    }

    Map<String, Object> event(Instant now) {
        Advice advice = Advice.on(kind);
        return Map.of(
                "type",
                cleared ? "alert.cleared" : "alert.raised",
                "timestamp",
                now,
                "data",
                Map.of(
                        "kind",
                        kind,
                        "since",
                        since,
                        "summary",
                        advice.what(),
                        "advice",
                        cleared ? "" : advice.remedy(),
                        "number",
                        number));
    }
}
