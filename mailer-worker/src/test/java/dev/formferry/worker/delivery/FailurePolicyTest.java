package dev.formferry.worker.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.worker.smtp.Exchange;
import dev.formferry.worker.smtp.Reply;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailurePolicyTest {
    private static final Instant NOW = Instant.parse("2030-01-10T00:00:00Z");
    private static final RetrySettings RETRY = new RetrySettings(List.of(Duration.ofSeconds(30)), Duration.ofDays(5));
    private static final Exchange BROKEN = new Exchange.Broken(Reply.Stage.MESSAGE, false, "broke");

    @ParameterizedTest
    @CsvSource({
        "MESSAGE,421 4.3.2 closing,Blocked",
        "SENDER,530 5.7.0 log in first,Blocked",
        "MESSAGE,432 4.3.2 too many connections,Blocked",
        "MESSAGE,454 Throttling failure,Blocked",
        "MESSAGE,550-5.4.5 Daily quota exceeded,Blocked",
        "MESSAGE,554 5.2.0 SubmissionQuotaExceeded,Blocked",
        "SENDER,452 4.3.1 disk full,Blocked",
        "RECIPIENT,451 4.7.1 greylisted,Deferred",
        "RECIPIENT,454 4.7.1 Relay access denied,Deferred",
        "MESSAGE,452 4.2.2 mailbox full,Deferred",
        "RECIPIENT,550 5.1.1 no such user,Refused",
        "RECIPIENT,552 5.2.2 mailbox over quota,Refused",
        "MESSAGE,554 5.7.1 spam,Refused",
        "SENDER,553 5.7.1 not your address,Refused"
    })
    void eachReplyHasItsScope(Reply.Stage stage, String reply, String result) {
        Exchange failed =
                new Exchange.Failed(List.of(new Reply(stage, Integer.parseInt(reply.substring(0, 3)), reply, null)));
        assertThat(judge(failed, History.NONE, 1, 1, Instant.MIN).getClass().getSimpleName())
                .isEqualTo(result);
    }

    @Test
    void oneRecipientWhoMayStillAcceptKeepsTheDeliveryAlive() {
        Exchange partly = new Exchange.Accepted(
                "250 ok",
                List.of("a"),
                List.of(
                        new Reply(Reply.Stage.RECIPIENT, 550, "550 no", "b"),
                        new Reply(Reply.Stage.RECIPIENT, 451, "451 later", "c")));
        assertThat(judge(partly, History.NONE, 0, 0, NOW))
                .isEqualTo(new Result.Deferred("550 no (for b); 451 later (for c)", List.of("a"), null));
    }

    @Test
    void aBreakIsBlamedOnWhoeverTheOtherMailsPointTo() {
        History failing = failingSince(NOW.minusSeconds(60));
        assertThat(judge(BROKEN, failing, 1, 1, NOW)).as("others got through").isInstanceOf(Result.Deferred.class);
        assertThat(judge(BROKEN, failing, 1, 1, Instant.MIN))
                .as("there were no others")
                .isInstanceOf(Result.Unexplained.class);
        assertThat(judge(BROKEN, failing, 3, 1, NOW)).as("others break too").isInstanceOf(Result.Blocked.class);
        assertThat(judge(BROKEN, failing, 50, 1, NOW))
                .as("the queue may hold only such mails")
                .isInstanceOf(Result.Postponed.class);
    }

    @Test
    void onlyADeliverysOwnFailuresRunOutOfTime() {
        History old = failingSince(NOW.minus(RETRY.giveUpAfter()));
        assertThat(FailurePolicy.next(new Result.Deferred("451"), old, NOW, RETRY))
                .isEqualTo(State.DEAD);
        assertThat(FailurePolicy.next(new Result.Deferred("451"), old, NOW.minusSeconds(1), RETRY))
                .isEqualTo(State.RETRYING);
        assertThat(FailurePolicy.next(new Result.Deferred("451"), History.NONE, NOW, RETRY))
                .isEqualTo(State.RETRYING);
        assertThat(FailurePolicy.next(new Result.Unexplained("broke"), old, NOW, RETRY))
                .isEqualTo(State.RETRYING);
    }

    private static History failingSince(Instant time) {
        return History.NONE.after(new History.Attempt(time, State.RETRYING, "failed"), List.of());
    }

    private static Result judge(Exchange exchange, History history, int inARow, int strikes, Instant lastWorked) {
        Submission submission = new Submission(
                "id",
                "form",
                NOW,
                List.of(),
                List.of(),
                Submission.Hints.NONE,
                List.of(Destination.OWNER),
                List.of(),
                false,
                null);
        Outcome soFar = submission.deliveries().get(0).then(State.RETRYING, NOW, history, null, null);
        return FailurePolicy.judge(
                exchange,
                new Delivery(submission, soFar),
                () -> new FailurePolicy.Evidence(inARow, strikes, lastWorked));
    }
}
