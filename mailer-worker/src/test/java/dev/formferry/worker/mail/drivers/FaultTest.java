package dev.formferry.worker.mail.drivers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.worker.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            RELAY     | MESSAGE   | 421 4.3.2 closing
            RELAY     | SENDER    | 530 5.7.0 log in first
            RELAY     | MESSAGE   | 432 4.3.2 too many connections
            RELAY     | MESSAGE   | 550-5.4.5 That is all for today
            RELAY     | MESSAGE   | 554 5.2.0 SubmissionQuotaExceeded
            RELAY     | SENDER    | 452 4.3.1 disk full
            RELAY     | DATA      | 550 You are out of credits
            RELAY     | RECIPIENT | 554 5.7.1 <a@example.com>: Relay access denied
            RELAY     | RECIPIENT | 550 Your account is under review
            RELAY     | RECIPIENT | 554 5.7.1 Client host is on a blocklist
            RELAY     | MESSAGE   | 552 The monthly volume of your plan is spent
            RELAY     | MESSAGE   | 550 Rate of 200 an hour reached
            RELAY     | MESSAGE   | 554 Transaction failed: Configuration Set <forms> does not exist.
            RELAY     | MESSAGE   | 554 Configuration set 'spam-content' does not exist
            RELAY     | RECIPIENT | 554 Configuration Set does not exist
            RATE      | MESSAGE   | 454 Throttling failure
            RATE      | DATA      | 550 5.7.0 No more than 3 mails per second
            RATE      | RECIPIENT | 450 4.7.1 Please slow down
            SENDER    | SENDER    | 553 5.7.1 not your address
            SENDER    | RECIPIENT | 553 5.7.1 <a@example.com>: Sender address rejected: unknown user
            SENDER    | MESSAGE   | 554 5.2.0 SendAsDenied
            SENDER    | MESSAGE   | 550 The domain example.com is not verified
            SENDER    | MESSAGE   | 550 5.7.26 DMARC says no
            TEMPORARY | RECIPIENT | 451 4.7.1 greylisted
            TEMPORARY | RECIPIENT | 454 4.7.1 Relay access denied
            TEMPORARY | MESSAGE   | 452 4.2.2 mailbox full
            TEMPORARY | MESSAGE   | 451 4.3.0 The scanner is restarting
            RECIPIENT | RECIPIENT | 550 5.1.1 no such user
            RECIPIENT | RECIPIENT | 552 5.2.2 mailbox over quota
            RECIPIENT | RECIPIENT | 550 That account does not exist
            RECIPIENT | RECIPIENT | 550 <quota.limit@sender.example> is not here
            SIZE      | MESSAGE   | 552 5.3.4 No
            SIZE      | SENDER    | 552 Size exceeds the limit
            CONTENT   | MESSAGE   | 554 5.7.1 spam
            CONTENT   | MESSAGE   | 554 5.7.0 BANNED: a.exe
            CONTENT   | MESSAGE   | 552 5.7.0 It may be dangerous
            UNKNOWN   | MESSAGE   | 554 5.7.1 Rejected by policy
            UNKNOWN   | MESSAGE   | 550 Heute nicht mehr
            UNKNOWN   | MESSAGE   | 550 No to "spam per second"
            UNKNOWN   | DATA      | 554 No
            """)
    void aReplyIsBlamedOnWhatItsWordsAndItsStagePointTo(Fault fault, Reply.Stage stage, String text) {
        assertThat(Fault.of(Fixtures.reply(stage, text))).isEqualTo(fault);
    }

    @Test
    void repliesAreAlikeWhateverIdsAndAddressesTheyQuote() {
        assertThat(wording("554 Refused for a@example.com, id 4XkQ9"))
                .isEqualTo(wording("554 Refused for <b@example.org> id 77abc"))
                .isNotEqualTo(wording("554 Declined for a@example.com, id 4XkQ9"));
    }

    private static String wording(String text) {
        return Fault.wording(Fixtures.reply(Reply.Stage.MESSAGE, text));
    }
}
