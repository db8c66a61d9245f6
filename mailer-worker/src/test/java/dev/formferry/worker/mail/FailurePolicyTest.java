package dev.formferry.worker.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.State;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.drivers.Reply;
import java.time.Clock;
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

    private static final RelayResponse BROKEN = new RelayResponse.Broken(Reply.Stage.MESSAGE, false, "broke");
    private static final RelayResponse UNEXPLAINED = refusal(Reply.Stage.MESSAGE, "554 Not today");
    private static final MailRoute ONE = new MailRoute("one@example.com", List.of("owner@example.com"));
    private static final MailRoute OTHER = new MailRoute("other@example.com", List.of("owner@example.com"));

    private final FailureEvidence evidence = new FailureEvidence(Clock.fixed(NOW, ZoneOffset.UTC));

    @ParameterizedTest
    @CsvSource({
        "MESSAGE,550 Quota reached,RELAY,WAIT_IN_QUEUE",
        "MESSAGE,550 Too fast,RATE,WAIT_IN_QUEUE",
        "SENDER,553 5.7.1 not your address,SENDER,WAIT_IN_TIER",
        "RECIPIENT,451 4.7.1 greylisted,NOBODY,RETRY",
        "MESSAGE,554 Not today,NOBODY,RETRY",
        "RECIPIENT,550 5.1.1 no such user,NOBODY,GIVE_UP",
        "MESSAGE,554 5.7.1 spam,NOBODY,GIVE_UP"
    })
    void eachFaultHasItsScope(Reply.Stage stage, String reply, Blame.Party party, Verdict.Kind kind) {
        Blame blame = judge(refusal(stage, reply), "a", ONE);

        assertThat(blame.party()).isEqualTo(party);
        assertThat(blame.verdict().kind()).isEqualTo(kind);
    }

    @Test
    void unknownWordsAreTheRelaysOnceSeveralSendersMeetThem() {
        judge(UNEXPLAINED, "a", ONE);
        judge(UNEXPLAINED, "a", ONE);
        assertThat(judge(UNEXPLAINED, "b", OTHER).party()).as("two mails").isEqualTo(Blame.Party.NOBODY);
        assertThat(judge(UNEXPLAINED, "c", ONE).party()).isEqualTo(Blame.Party.RELAY);
    }

    @Test
    void unknownWordsAreTheSendersWhileAnotherGetsThrough() {
        for (String mail : List.of("a", "b")) {
            judge(UNEXPLAINED, mail, ONE);
            evidence.gotThrough("fine", OTHER);
        }
        assertThat(judge(UNEXPLAINED, "c", ONE).party()).isEqualTo(Blame.Party.SENDER);
    }

    @ParameterizedTest
    @ValueSource(strings = {"550 Quota reached", "550 The sender is unverified"})
    void aMailThatAloneIsRefusedWhileItsLikeGetThroughHoldsNobodyUp(String words) {
        RelayResponse refusal = refusal(Reply.Stage.MESSAGE, words);
        for (int strike = 1; strike < 3; strike++) {
            assertThat(judge(refusal, "a", ONE).party()).isNotEqualTo(Blame.Party.NOBODY);
            evidence.gotThrough("fine", ONE);
        }
        assertThat(judge(refusal, "a", ONE).party()).isEqualTo(Blame.Party.NOBODY);
    }

    @Test
    void anAutoReplyThatMeetsAQuotaHasNoAttemptCountedAndPausesNoOwnersMail() {
        RelayResponse atItsRecipient = refusal(Reply.Stage.RECIPIENT, "550 Quota reached");
        RelayResponse atTheEnd = refusal(Reply.Stage.MESSAGE, "550 Quota reached");

        assertThat(judge(atItsRecipient, "a", ONE, Destination.AUTO_REPLY, History.NONE))
                .isEqualTo(Blame.nobody(Verdict.waitInTier("550 Quota reached", null)));
        assertThat(judge(atTheEnd, "b", ONE, Destination.AUTO_REPLY, History.NONE)
                        .verdict()
                        .kind())
                .isEqualTo(Verdict.Kind.WAIT_IN_QUEUE);
    }

    @Test
    void oneRecipientWhoMayStillAcceptKeepsTheDeliveryAlive() {
        RelayResponse partly = new RelayResponse.Accepted(
                "250 ok",
                List.of("a"),
                List.of(
                        new Reply(Reply.Stage.RECIPIENT, 550, "550 no", "b"),
                        new Reply(Reply.Stage.RECIPIENT, 550, "550 daily limit", "c")));
        assertThat(judge(partly, "a", ONE).verdict())
                .isEqualTo(
                        new Verdict(Verdict.Kind.RETRY, "550 no (for b); 550 daily limit (for c)", List.of("a"), null));
    }

    @Test
    void aBreakIsBlamedOnWhoeverTheOtherMailsPointTo() {
        assertThat(breaks("a")).as("there were no others").isEqualTo(Verdict.Kind.RETRY_WITHOUT_LIMIT);
        evidence.gotThrough("fine", ONE);
        assertThat(breaks("a")).as("others got through").isEqualTo(Verdict.Kind.RETRY);
        breaks("b");
        assertThat(breaks("c")).as("others break too").isEqualTo(Verdict.Kind.WAIT_IN_QUEUE);
        IntStream.range(0, 50).forEach(n -> breaks("mail " + n));
        assertThat(breaks("d")).as("the queue may hold only such mails").isEqualTo(Verdict.Kind.WAIT_IN_TIER);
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

    private static History failed(int times, Instant at) {
        return times == 0
                ? History.NONE
                : failed(times - 1, at).after(new History.Attempt(at, State.RETRYING, "failed"), List.of());
    }

    private static RelayResponse refusal(Reply.Stage stage, String text) {
        return new RelayResponse.Failed(List.of(Fixtures.reply(stage, text)));
    }

    private Verdict.Kind breaks(String mail) {
        return judge(BROKEN, mail, ONE, Destination.OWNER, failed(1, NOW.minusSeconds(60)))
                .verdict()
                .kind();
    }

    private Blame judge(RelayResponse response, String mail, MailRoute route) {
        return judge(response, mail, route, Destination.OWNER, History.NONE);
    }

    private Blame judge(
            RelayResponse response, String mail, MailRoute route, Destination destination, History history) {
        Outcome soFar =
                Outcome.queued(mail, "contact", destination, NOW).then(State.RETRYING, NOW, history, null, null);
        return FailurePolicy.judge(
                response,
                new Delivery(Fixtures.submission(mail, List.of(), List.of()), soFar),
                wording -> evidence.failed(mail, route, wording, false));
    }
}
