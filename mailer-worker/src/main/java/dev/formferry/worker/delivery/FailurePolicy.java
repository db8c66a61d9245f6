package dev.formferry.worker.delivery;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.State;
import dev.formferry.worker.smtp.Exchange;
import dev.formferry.worker.smtp.Reply;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The whole failure policy: whose fault a failure is, and what happens next.
 *
 * <pre>
 * The relay's                  pause and probe; no attempt is counted, so an outage makes no dead letters
 * This delivery's, for now     the next retry tier, until give-up-after has passed
 * This delivery's, for good    a dead letter
 * One recipient's              the others get it once; only that one is retried or dead
 * </pre>
 */
public final class FailurePolicy {
    /** Closing, password expired, TLS or login trouble. */
    private static final Set<Integer> RELAY_CODES = Set.of(421, 432, 454, 530, 534, 535, 538);

    /** Gmail's and Microsoft 365's sending limits. They come as 5xx, yet pass by themselves. */
    private static final Pattern QUOTA = Pattern.compile("(550[ -]5\\.4\\.5|554[ -]5\\.2\\.0)\\b.*", Pattern.DOTALL);

    /** Postfix's "relay access denied", which is about one recipient's domain in spite of its code. */
    private static final Pattern NOT_THIS_RECIPIENT = Pattern.compile("454[ -]4\\.7\\.1\\b.*", Pattern.DOTALL);

    private static final Pattern CONNECTION_LIMIT =
            Pattern.compile("(?i)too many (messages|mails)|(per|this|one|single) (connection|session)");
    private static final Pattern TOO_BIG =
            Pattern.compile("(?i)^552|^5\\d\\d[ -]5\\.(3\\.4|2\\.3)|^5.*\\b(too (big|large|long)|size (limit|exceed))");

    /** So many different mails breaking off in a row, with none getting through, is the relay's doing. */
    private static final int BREAKS_THAT_BLAME_THE_RELAY = 3;

    /** A mail that meets "the relay's" failure so often, while others get through in between, is the cause. */
    private static final int STRIKES_THAT_BLAME_THE_MAIL = 3;

    /** After so many, each probe that fails steps aside. Else a queue full of bad mails would never admit a good one. */
    private static final int FAILURES_THAT_MAKE_ROOM = 40;

    private FailurePolicy() {}

    /** Whether a kept-open connection had merely run out, so that a new one should be tried at once. */
    public static boolean isWornOut(Exchange exchange) {
        if (exchange instanceof Exchange.Broken broken) {
            // After the whole message, silence may be a slow relay that goes on to deliver it.
            return !(broken.timedOut() && broken.stage() == Reply.Stage.MESSAGE);
        }
        return exchange instanceof Exchange.Failed failed
                && failed.replies().stream()
                        .anyMatch(reply -> reply.stage() == Reply.Stage.SENDER
                                || reply.code() == 421
                                || CONNECTION_LIMIT.matcher(reply.text()).find());
    }

    /** Whether the mail is worth sending again without its attachments. */
    public static boolean isTooBig(Exchange exchange) {
        return exchange instanceof Exchange.Failed failed
                && failed.replies().stream()
                        .anyMatch(reply -> TOO_BIG.matcher(reply.text()).find());
    }

    /** Whether the relay has shown that it works, even if by refusing this mail. */
    public static boolean showsTheRelayWorks(Exchange exchange) {
        return exchange instanceof Exchange.Accepted
                || (exchange instanceof Exchange.Failed failed
                        && failed.replies().stream().noneMatch(FailurePolicy::isTheRelays));
    }

    /** @param evidence asked only for a failure that could be the relay's or the mail's */
    public static Result judge(Exchange exchange, Delivery delivery, Supplier<Evidence> evidence) {
        if (exchange instanceof Exchange.Unreachable unreachable) {
            return new Result.Blocked(unreachable.reason());
        }
        if (exchange instanceof Exchange.Broken broken) {
            Evidence seen = evidence.get();
            return judgeDoubt(broken.reason(), seen.failuresInARow() >= BREAKS_THAT_BLAME_THE_RELAY, delivery, seen);
        }
        if (exchange instanceof Exchange.Failed failed) {
            Optional<Reply> relays =
                    failed.replies().stream().filter(FailurePolicy::isTheRelays).findFirst();
            if (relays.isEmpty()) {
                return judgeRefusals(failed.replies(), List.of());
            }

            // An address that a visitor typed must not be able to pause the owner's mail.
            boolean typed = delivery.destination().equals(Destination.AUTO_REPLY)
                    && relays.get().stage() != Reply.Stage.SENDER;
            return judgeDoubt(relays.get().text(), !typed, delivery, evidence.get());
        }
        Exchange.Accepted accepted = (Exchange.Accepted) exchange;
        return accepted.refusals().isEmpty()
                ? new Result.Sent(accepted.answer(), accepted.reached())
                : judgeRefusals(accepted.refusals(), accepted.reached());
    }

    private static Result judgeDoubt(String answer, boolean pointsToTheRelay, Delivery delivery, Evidence evidence) {
        if (pointsToTheRelay && evidence.strikes() < STRIKES_THAT_BLAME_THE_MAIL) {
            return evidence.failuresInARow() > FAILURES_THAT_MAKE_ROOM
                    ? new Result.Postponed(answer, null)
                    : new Result.Blocked(answer);
        }
        Instant failingSince = delivery.soFar().history().failingSince();
        boolean othersGotThrough = failingSince != null && evidence.lastWorked().isAfter(failingSince);
        return othersGotThrough ? new Result.Deferred(answer) : new Result.Unexplained(answer);
    }

    private static Result judgeRefusals(List<Reply> refusals, List<String> reached) {
        String answer = refusals.stream().map(Reply::toString).collect(joining("; "));
        boolean forGood = refusals.stream().allMatch(reply -> reply.code() >= 500 && !isTheRelays(reply));
        return forGood ? new Result.Refused(answer, reached) : new Result.Deferred(answer, reached, null);
    }

    private static boolean isTheRelays(Reply reply) {
        if (reply.stage() == Reply.Stage.RECIPIENT
                && NOT_THIS_RECIPIENT.matcher(reply.text()).matches()) {
            return false;
        }
        // At MAIL FROM the relay knows nothing of this delivery yet, so "not now" is about the relay.
        return RELAY_CODES.contains(reply.code())
                || QUOTA.matcher(reply.text()).matches()
                || (reply.stage() == Reply.Stage.SENDER && reply.code() < 500);
    }

    /** What a webhook's answer means. A redirect is not followed, so it is a failure like any other. */
    public static Result judgeWebhook(int status, String answer, @Nullable Instant retryAfter) {
        if (status / 100 == 2) {
            return new Result.Sent(answer, List.of());
        }
        return status == 410 ? new Result.Refused(answer) : new Result.Deferred(answer, List.of(), retryAfter);
    }

    /** Where a delivery stands after a try that counts. */
    public static State next(Result result, History before, Instant now, RetrySettings retry) {
        if (result instanceof Result.Sent) {
            return State.SENT;
        }
        Instant failingSince = before.failingSince();
        boolean outOfTime = failingSince != null && !now.isBefore(failingSince.plus(retry.giveUpAfter()));
        return result instanceof Result.Refused || (outOfTime && result instanceof Result.Deferred)
                ? State.DEAD
                : State.RETRYING;
    }

    /**
     * What other mail says about a doubtful failure.
     *
     * @param failuresInARow different mails that have failed doubtfully since the relay last worked
     * @param strikes how often this mail has, with the relay working in between
     */
    public record Evidence(int failuresInARow, int strikes, Instant lastWorked) {}
}
