package dev.formferry.worker.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.RetrySettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.exchange.Exchange;
import dev.formferry.worker.exchange.Reply;
import dev.formferry.worker.pacing.MailRoute;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailurePolicyTest {
    private static final Instant NOW = Instant.parse("2030-01-10T00:00:00Z");
    private static final RetrySettings RETRY = new RetrySettings(List.of(Duration.ofSeconds(30)), Duration.ofDays(5));
    private static final Exchange BROKEN = new Exchange.Broken(Reply.Stage.MESSAGE, false, "broke");
    private static final Exchange UNEXPLAINED = refusal(Reply.Stage.MESSAGE, "554 Not today");
    private static final MailRoute ONE = new MailRoute("one@example.com", List.of("owner@example.com"));
    private static final MailRoute OTHER = new MailRoute("other@example.com", List.of("owner@example.com"));

    private final FailureEvidence evidence = new FailureEvidence(Clock.fixed(NOW, ZoneOffset.UTC));

    @ParameterizedTest
    @CsvSource({
        "MESSAGE,550 Quota reached,RELAY,Blocked",
        "MESSAGE,550 Too fast,RATE,Blocked",
        "SENDER,553 5.7.1 not your address,SENDER,Postponed",
        "RECIPIENT,451 4.7.1 greylisted,NOBODY,Deferred",
        "MESSAGE,554 Not today,NOBODY,Deferred",
        "RECIPIENT,550 5.1.1 no such user,NOBODY,Refused",
        "MESSAGE,554 5.7.1 spam,NOBODY,Refused"
    })
    void eachFaultHasItsScope(Reply.Stage stage, String reply, Verdict.Blame blame, String result) {
        Verdict verdict = judge(refusal(stage, reply), "a", ONE);

        assertThat(verdict.blame()).isEqualTo(blame);
        assertThat(verdict.result().getClass().getSimpleName()).isEqualTo(result);
    }

    @Test
    void unknownWordsAreTheRelaysOnceSeveralSendersMeetThem() {
        judge(UNEXPLAINED, "a", ONE);
        judge(UNEXPLAINED, "a", ONE);
        assertThat(judge(UNEXPLAINED, "b", OTHER).blame()).as("two mails").isEqualTo(Verdict.Blame.NOBODY);
        assertThat(judge(UNEXPLAINED, "c", ONE).blame()).isEqualTo(Verdict.Blame.RELAY);
    }

    @Test
    void unknownWordsAreTheSendersWhileAnotherGetsThrough() {
        for (String mail : List.of("a", "b")) {
            judge(UNEXPLAINED, mail, ONE);
            evidence.gotThrough("fine", OTHER);
        }
        assertThat(judge(UNEXPLAINED, "c", ONE).blame()).isEqualTo(Verdict.Blame.SENDER);
    }

    @ParameterizedTest
    @ValueSource(strings = {"550 Quota reached", "550 The sender is unverified"})
    void aMailThatAloneIsRefusedWhileItsLikeGetThroughHoldsNobodyUp(String words) {
        Exchange refusal = refusal(Reply.Stage.MESSAGE, words);
        for (int strike = 1; strike < 3; strike++) {
            assertThat(judge(refusal, "a", ONE).blame()).isNotEqualTo(Verdict.Blame.NOBODY);
            evidence.gotThrough("fine", ONE);
        }
        assertThat(judge(refusal, "a", ONE).blame()).isEqualTo(Verdict.Blame.NOBODY);
    }

    @Test
    void anAutoReplyThatMeetsAQuotaHasNoAttemptCountedAndPausesNoOwnersMail() {
        Exchange atItsRecipient = refusal(Reply.Stage.RECIPIENT, "550 Quota reached");
        Exchange atTheEnd = refusal(Reply.Stage.MESSAGE, "550 Quota reached");

        assertThat(judge(atItsRecipient, "a", ONE, Destination.AUTO_REPLY, History.NONE))
                .isEqualTo(Verdict.of(new Result.Postponed("550 Quota reached", null)));
        assertThat(judge(atTheEnd, "b", ONE, Destination.AUTO_REPLY, History.NONE)
                        .result())
                .isInstanceOf(Result.Blocked.class);
    }

    @Test
    void oneRecipientWhoMayStillAcceptKeepsTheDeliveryAlive() {
        Exchange partly = new Exchange.Accepted(
                "250 ok",
                List.of("a"),
                List.of(
                        new Reply(Reply.Stage.RECIPIENT, 550, "550 no", "b"),
                        new Reply(Reply.Stage.RECIPIENT, 550, "550 daily limit", "c")));
        assertThat(judge(partly, "a", ONE).result())
                .isEqualTo(new Result.Deferred("550 no (for b); 550 daily limit (for c)", List.of("a"), null));
    }

    @Test
    void aBreakIsBlamedOnWhoeverTheOtherMailsPointTo() {
        assertThat(breaks("a")).as("there were no others").isInstanceOf(Result.Unexplained.class);
        evidence.gotThrough("fine", ONE);
        assertThat(breaks("a")).as("others got through").isInstanceOf(Result.Deferred.class);
        breaks("b");
        assertThat(breaks("c")).as("others break too").isInstanceOf(Result.Blocked.class);
        IntStream.range(0, 50).forEach(n -> breaks("mail " + n));
        assertThat(breaks("d")).as("the queue may hold only such mails").isInstanceOf(Result.Postponed.class);
    }

    @Test
    void filesAreDroppedAtOnceForTheirSizeOrContentAndLateForAnythingElse() {
        assertThat(FailurePolicy.reasonToDropFiles(refusal(Reply.Stage.MESSAGE, "552 5.3.4 No"), History.NONE))
                .contains("the mail server refused their size (552 5.3.4 No)");
        assertThat(FailurePolicy.reasonToDropFiles(refusal(Reply.Stage.MESSAGE, "552 5.7.0 Dangerous"), History.NONE))
                .contains("the mail server refused the mail with them (552 5.7.0 Dangerous)");
        assertThat(FailurePolicy.reasonToDropFiles(UNEXPLAINED, failed(1, NOW))).isEmpty();
        assertThat(FailurePolicy.reasonToDropFiles(UNEXPLAINED, failed(2, NOW))).isPresent();
        assertThat(FailurePolicy.reasonToDropFiles(refusal(Reply.Stage.MESSAGE, "550 Quota reached"), failed(9, NOW)))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "STANDARD,404,Deferred",
        "SLACK,404,Refused",
        "DISCORD,404,Refused",
        "STANDARD,410,Refused",
        "SLACK,500,Deferred",
        "DISCORD,200,Sent"
    })
    void aWebhookIsGivenUpOnlyWhenItIsGone(Webhook.Format format, int status, String result) {
        assertThat(FailurePolicy.judgeWebhook(format, status, "", null)
                        .getClass()
                        .getSimpleName())
                .isEqualTo(result);
    }

    @Test
    void onlyADeliverysOwnFailuresRunOutOfTime() {
        History old = failed(1, NOW.minus(RETRY.giveUpAfter()));
        assertThat(FailurePolicy.next(new Result.Deferred("451"), old, NOW, RETRY))
                .isEqualTo(State.DEAD);
        assertThat(FailurePolicy.next(new Result.Deferred("451"), old, NOW.minusSeconds(1), RETRY))
                .isEqualTo(State.RETRYING);
        assertThat(FailurePolicy.next(new Result.Deferred("451"), History.NONE, NOW, RETRY))
                .isEqualTo(State.RETRYING);
        assertThat(FailurePolicy.next(new Result.Unexplained("broke"), old, NOW, RETRY))
                .isEqualTo(State.RETRYING);
    }

    private static History failed(int times, Instant at) {
        return times == 0
                ? History.NONE
                : failed(times - 1, at).after(new History.Attempt(at, State.RETRYING, "failed"), List.of());
    }

    private static Exchange refusal(Reply.Stage stage, String text) {
        return new Exchange.Failed(List.of(Fixtures.reply(stage, text)));
    }

    private Result breaks(String mail) {
        return judge(BROKEN, mail, ONE, Destination.OWNER, failed(1, NOW.minusSeconds(60)))
                .result();
    }

    private Verdict judge(Exchange exchange, String mail, MailRoute route) {
        return judge(exchange, mail, route, Destination.OWNER, History.NONE);
    }

    private Verdict judge(Exchange exchange, String mail, MailRoute route, Destination destination, History history) {
        Outcome soFar =
                Outcome.queued(mail, "contact", destination, NOW).then(State.RETRYING, NOW, history, null, null);
        return FailurePolicy.judge(
                exchange,
                new Delivery(Fixtures.submission(mail, List.of(), List.of()), soFar),
                wording -> evidence.failed(mail, route, wording, false));
    }
}
