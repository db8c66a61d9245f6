package dev.formferry.storage.troubles;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Outcome;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.util.List;

/**
 * The attempts at one destination of a form that have failed since its last success. The record has the same size however many deliveries wait, and is removed when none does.
 *
 * @param isTrouble whether these failures are the trouble {@code form_failing}
 * @param since when it became a trouble, or until then the time of its latest failure
 * @param strikes the delivery's key for each of the latest failures
 * @param waiting the keys of a few deliveries that have failed, and are to be tried again or are dead letters
 * @param answer what the last of those was told. It may quote a visitor, so it is emptied when that delivery ends
 * @param host the webhook's, or empty
 * @param from for each partition, an offset in the outcomes from before the first failure
 */
public record FailureStreak(
        String form,
        Destination destination,
        boolean isTrouble,
        Instant since,
        List<String> strikes,
        List<String> waiting,
        String answer,
        String host,
        List<Long> from) {
    public static final RecordType<FailureStreak> TYPE = RecordKind.FAILURE_STREAK.memo(FailureStreak.class);

    /** One or two failures may be bad mails, or a bad moment. */
    public static final int ENOUGH = 3;

    public static String keyOf(Outcome outcome) {
        return outcome.form() + "/" + outcome.destination();
    }

    public FailureStreak waitingFor(String delivery) {
        return new FailureStreak(form, destination, isTrouble, since, strikes, List.of(delivery), "", host, from);
    }
}
