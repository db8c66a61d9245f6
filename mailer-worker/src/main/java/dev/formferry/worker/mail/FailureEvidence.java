package dev.formferry.worker.mail;

import static java.util.Objects.requireNonNullElse;

import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Keeps the evidence by which the failure policy tells a bad mail from a bad sender or relay. One for each of a worker's relays. */
final class FailureEvidence {
    private static final int REMEMBERED = 2_000;

    private final Clock clock;
    private final Map<String, Failure> failures = new LinkedHashMap<>();
    private final Map<MailRoute, Long> routeSuccesses = new HashMap<>();
    private long successes;
    private Instant lastWorked = Instant.MIN;

    /** A mail's last failure, with how many successes there had been by then. */
    private record Failure(
            MailRoute route, String wording, long successes, long routeSuccesses, int strikes, int routeStrikes) {}

    FailureEvidence(Clock clock) {
        this.clock = clock;
    }

    /**
     * Notes a failure that may not be the mail's own.
     *
     * @param onlySender no other sender is configured, so nothing could tell this one from the relay
     */
    synchronized FailurePolicy.Evidence failed(String mail, MailRoute route, String wording, boolean onlySender) {
        long onRoute = routeSuccesses.getOrDefault(route, 0L);
        Failure before = requireNonNullElse(failures.remove(mail), new Failure(route, wording, -1, -1, 0, 0));
        int strikes = before.strikes + (before.successes < successes ? 1 : 0);
        int routeStrikes = before.routeStrikes + (before.routeSuccesses < onRoute ? 1 : 0);
        failures.put(mail, new Failure(route, wording, successes, onRoute, strikes, routeStrikes));
        if (failures.size() > REMEMBERED) {
            failures.remove(failures.keySet().iterator().next());
        }
        List<Failure> inARow = failures.values().stream()
                .filter(one -> one.successes == successes)
                .toList();
        List<Failure> alike =
                inARow.stream().filter(one -> one.wording.equals(wording)).toList();
        boolean ofSeveral =
                onlySender || alike.stream().anyMatch(one -> !one.route.sender().equals(route.sender()));
        long alikeOnRoute = failures.values().stream()
                .filter(one -> one.route.equals(route) && one.routeSuccesses == onRoute && one.wording.equals(wording))
                .count();
        return new FailurePolicy.Evidence(
                inARow.size(), ofSeveral ? alike.size() : 0, (int) alikeOnRoute, strikes, routeStrikes, lastWorked);
    }

    synchronized void gotThrough(String mail, MailRoute route) {
        failures.remove(mail);
        routeSuccesses.merge(route, 1L, Long::sum);
        successes++;
        lastWorked = clock.instant();
    }
}
