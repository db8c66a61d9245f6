package dev.formferry.worker.alerts;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Trouble;
import dev.formferry.operations.status.FailingDestination;
import dev.formferry.operations.status.Status;
import dev.formferry.storage.troubles.PastTrouble;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What one look has found.
 *
 * @param figures a sentence of counts, or nothing
 */
record Findings(
        List<Trouble> standing,
        List<FailingDestination> failing,
        List<PastTrouble> past,
        boolean kafkaIsDown,
        String figures) {
    static final Findings KAFKA_DOWN = new Findings(List.of(), List.of(), List.of(), true, "");

    static Findings of(Status now, List<PastTrouble> past, boolean kafkaIsDown) {
        String figures = String.format(
                Locale.ROOT,
                "Waiting: %,d. To be tried again: %,d. Dead letters: %,d.",
                now.waiting(),
                now.retrying(),
                now.dead());
        return new Findings(now.troubles(), now.failing(), past, kafkaIsDown, figures);
    }

    Set<String> kinds() {
        return Stream.concat(
                        all().map(trouble -> trouble.kind().label()),
                        Stream.of(Advice.KAFKA_DOWN).filter(kind -> kafkaIsDown))
                .collect(toSet());
    }

    /** The troubles' own texts, for a kind whose texts an alert may quote. Else the relays' names, if there are several. */
    List<String> details(String kind) {
        if (kind.equals(Trouble.Kind.FORM_FAILING.label())) {
            // These troubles quote the relay, and leave out some forms if many fail.
            return failing.stream().map(FailingDestination::describe).toList();
        }
        List<Trouble> troubles =
                all().filter(trouble -> trouble.kind().label().equals(kind)).toList();
        boolean namesRelays = troubles.stream().anyMatch(trouble -> trouble.relay() != null);
        return troubles.stream()
                .filter(trouble -> namesRelays || Advice.QUOTED.contains(trouble.kind()))
                .map(trouble -> Advice.QUOTED.contains(trouble.kind()) ? trouble.text() : relayOf(trouble))
                .distinct()
                .toList();
    }

    private static String relayOf(Trouble trouble) {
        return "It concerns the relay " + requireNonNullElse(trouble.relay(), "under mail") + ".";
    }

    Alert alertOn(String kind, Episode episode) {
        List<String> details = episode.cleared()
                ? List.of()
                : details(kind).stream().map(this::markIfPast).toList();
        return new Alert(kind, episode.since(), episode.number(), episode.cleared(), figures, details);
    }

    private String markIfPast(String text) {
        boolean stands = past.stream().noneMatch(over -> over.text().equals(text))
                || standing.stream().anyMatch(trouble -> trouble.text().equals(text));
        return stands ? text : "This lasted only a short time: " + text;
    }

    private Stream<Trouble> all() {
        return Stream.concat(standing.stream(), past.stream().map(over -> new Trouble(over.kind(), over.text())));
    }
}
