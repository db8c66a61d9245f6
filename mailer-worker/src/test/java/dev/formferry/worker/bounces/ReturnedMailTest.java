package dev.formferry.worker.bounces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.MailReference;
import dev.formferry.worker.Fixtures;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReturnedMailTest {
    private static final String ORIGINAL =
            "Return-Path: <forms@example.com>\nReply-To: kit@visitor.example\nTo: owner@example.com\nX-Formferry-Delivery: "
                    + Fixtures.ID + "_mail_2\n\nThis is a warning only, ask friend@visitor.example\n";

    @ParameterizedTest
    @CsvSource({"failed,BOUNCE", "delayed,DELAY", "delivered,DELIVERED"})
    void aStandardReportIsReadByItsFields(String action, DeliveryReport.Kind kind) {
        ReturnedMail mail = read(
                "Anyone <x@example.net>",
                "In any words\nContent-Type: multipart/report; report-type=delivery-status; boundary=b",
                """
                --b

                Prose.
                --b
                Content-Type: message/delivery-status

                Reporting-MTA: dns; mx.example.net

                Final-Recipient: rfc822; fine@example.com
                Action: relayed

                Original-Recipient: rfc822;Owner@example.com
                Final-Recipient: rfc822; <private@example.net>
                Action: %s
                Diagnostic-Code: smtp; 550 5.1.1 no such
                  user
                --b
                Content-Type: text/rfc822-headers

                """.formatted(action) + ORIGINAL);

        assertThat(mail.kind()).isEqualTo(kind);
        assertThat(mail.recipients())
                .contains("owner@example.com", "private@example.net")
                .hasSize(kind == DeliveryReport.Kind.DELIVERED ? 3 : 2);
        assertThat(mail.words()).isEqualTo("550 5.1.1 no such user");
        assertThat(mail.about()).isEqualTo(new MailReference(Fixtures.ID, Destination.OWNER, 2));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            MAILER-DAEMON@example.net | failure notice                 | <owner@example.com>: 550 unknown                     | BOUNCE
            gateway@example.net       | Unzustellbar: Hallo            | Die Nachricht wurde nicht zugestellt.                | BOUNCE
            postmaster@example.net    | Warning: message delayed       | owner@example.com: delivery attempts will continue.  | DELAY
            owner@example.com         | Automatic reply: Undeliverable | I cannot be reached; mail will not be delivered.     |
            owner@example.com         | Re: Delivery failed            | Sorry that your parcel could not be delivered.       |
            owner@example.com         | Away until May                 | Call 550 0199.                                       |
            postmaster@example.net    | New mailbox sizes              | They double on Monday.                               |
            """)
    void otherMailIsReadByItsSignsAndNeverByTheVisitorsText(
            String from, String subject, String words, DeliveryReport.Kind kind) {
        ReturnedMail mail = read(from, subject, words + "\n\n" + ORIGINAL);

        assertThat(mail.kind()).isEqualTo(kind);
        assertThat(mail.recipients()).isEqualTo(kind == null ? List.of() : List.of("owner@example.com"));
    }

    @Test
    void ourOwnMailIsNoReportWhateverItSays() {
        assertThat(read(
                                "postmaster@example.com",
                                "Undeliverable\nX-Formferry-Id: " + Fixtures.ID,
                                "550 user unknown\n" + ORIGINAL)
                        .kind())
                .isNull();
    }

    @Test
    void theMessageIdIsEnough() {
        assertThat(read(
                                "postmaster@example.net",
                                "Undeliverable\nIn-Reply-To: <" + Fixtures.ID + ".auto-reply@formferry.invalid>",
                                "550 gone")
                        .about())
                .isEqualTo(new MailReference(Fixtures.ID, Destination.AUTO_REPLY, 0));
    }

    @Test
    void ourIdsInAReportsTextAreNoRecipients() {
        ReturnedMail bounce = read(
                "postmaster@example.net",
                "Undeliverable",
                "The message <%1$s.mail.2@example.com> (<%1$s@example.com>) could not be delivered to gone@example.net: 550 user unknown"
                        .formatted(Fixtures.ID));
        assertThat(bounce.about()).isEqualTo(new MailReference(Fixtures.ID, Destination.OWNER, 0));
        assertThat(bounce.recipients()).containsExactly("gone@example.net");
    }

    private static ReturnedMail read(String from, String subjectAndMore, String body) {
        return ReturnedMail.read(
                ("From: " + from + "\nTo: forms@example.com\nSubject: " + subjectAndMore + "\n\n" + body)
                        .getBytes(UTF_8));
    }
}
