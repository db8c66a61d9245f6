package dev.formferry.worker.alerts;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.language.Language;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * One message about one trouble.
 *
 * @param number counts the messages of this trouble, from 1
 * @param figures a sentence of counts, or nothing
 * @param details which form or page it is about, and why
 */
record Alert(String kind, Instant since, int number, boolean cleared, String figures, List<String> details) {
    /** A chat takes only so much text. */
    private static final int ROOM_FOR_DETAILS = 1200;

    private static final int FEWEST_DETAILS = 5;

    /** The id stays the same when sending this message is retried. */
    String id() {
        return "alert_" + kind + "_" + since.toEpochMilli() + "_" + number;
    }

    String subject() {
        return (cleared ? "Formferry, over: " : number > 1 ? "Formferry, still: " : "Formferry: ")
                + Advice.on(kind).what();
    }

    String text(Config config) {
        WebAddress url = config.publicUrl();
        String place = url == null ? "" : ", at " + url.uri().getAuthority();
        String start = "The trouble began on " + Language.ENGLISH.describe(since, config.timeZone()) + place + ". ";
        if (cleared) {
            return start + Advice.on(kind).afterwards();
        }
        List<String> paragraphs = new ArrayList<>(List.of((start + figures).strip()));
        int shown = detailsThatFit();
        paragraphs.addAll(details.subList(0, shown));
        if (shown < details.size()) {
            paragraphs.add("\"formferry status\" lists " + (details.size() - shown) + " more.");
        }
        paragraphs.add(Advice.on(kind).remedy());
        return String.join("\n\n", paragraphs);
    }

    private int detailsThatFit() {
        int length = 0;
        for (int count = 0; count < details.size(); count++) {
            length += details.get(count).length();
            if (count >= FEWEST_DETAILS && length > ROOM_FOR_DETAILS) {
                return count;
            }
        }
        return details.size();
    }

    /** What a program's webhook gets. */
    Event event(Instant now) {
        Advice advice = Advice.on(kind);
        Data data = new Data(kind, since, advice.what(), cleared ? "" : advice.remedy(), details, number);
        return new Event(cleared ? "alert.cleared" : "alert.raised", now, data);
    }

    record Event(String type, Instant timestamp, Data data) {}

    record Data(String kind, Instant since, String summary, String advice, List<String> details, int number) {}
}
