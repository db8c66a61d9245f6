package dev.formferry.operations.status;

import dev.formferry.model.records.Channel;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Text;
import dev.formferry.storage.troubles.FailureStreak;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A destination of a form at which the latest attempts have all failed.
 *
 * @param host the webhook's, or empty
 * @param answer what a waiting delivery was told, or empty. It may quote a visitor
 */
public record FailingDestination(String form, Destination destination, String host, Instant since, String answer) {

    /** So that an outage of many forms stays readable. */
    private static final int MOST_TROUBLES = 10;

    /** The newest come first, so that a list that is cut short has the news. */
    static List<FailingDestination> among(Stream<FailureStreak> streaks) {
        return streaks.filter(FailureStreak::isTrouble)
                .sorted(Comparator.comparing(FailureStreak::since).reversed())
                .map(one ->
                        new FailingDestination(one.form(), one.destination(), one.host(), one.since(), one.answer()))
                .toList();
    }

    static List<Trouble> troublesOf(List<FailingDestination> all) {
        Stream<String> first = all.stream().limit(MOST_TROUBLES).map(one -> one.describe() + one.quote());
        Stream<String> rest = all.size() <= MOST_TROUBLES
                ? Stream.empty()
                : Stream.of("\"formferry status --json\" lists "
                        + Text.count(all.size() - MOST_TROUBLES, "more failing destination") + ".");
        return Stream.concat(first, rest)
                .map(text -> new Trouble(Trouble.Kind.FORM_FAILING, text))
                .toList();
    }

    /** Names the form and the destination, and quotes nobody. */
    public String describe() {
        return "The form " + form + " cannot deliver " + what() + ".";
    }

    /** What follows "deliver". */
    public String what() {
        if (destination.channel() == Channel.WEBHOOK) {
            return "to " + destination + (host.isEmpty() ? "" : " at " + host);
        }
        return destination.equals(Destination.OWNER) ? "its mail to the owner" : "its " + destination;
    }

    /** A sentence to append, or nothing. It leaves out the host, which has been named. */
    public String quote() {
        return answer.isEmpty() ? "" : " An attempt ended with: " + answer.replace(History.concerning("", host), "");
    }
}
