package dev.formferry.ingest.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.text.Signatures;
import dev.formferry.storage.records.RecordTypes;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

class EventsTest {
    private static final String SECRET = "whsec_c2VjcmV0";
    private static final String TOKEN = "1ma5ddeqxwcx5fejbkvmkef8_mail_2";
    private static final String URL = "https://forms.example.com/events/mandrill";
    private static final Instant NOW = Instant.ofEpochSecond(1_900_000_000);

    /** In the samples, ID is our reference, TO the recipient and WHY the server's words. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mailgun   | BOUNCE    | {"event":"failed","severity":"permanent","recipient":TO,"user-variables":{"formferry":ID},"delivery-status":{"message":WHY}}
            mailgun   | DELAY     | {"event":"failed","severity":"temporary","recipient":TO,"user-variables":{"formferry":ID},"delivery-status":{"message":"","description":WHY}}
            mailgun   |           | {"event":"opened","recipient":TO,"user-variables":{"formferry":ID}}
            ses       | BOUNCE    | {"eventType":"Bounce","bounce":{"bounceType":"Transient","bouncedRecipients":[{"emailAddress":TO,"diagnosticCode":WHY}]},"mail":{"tags":{"formferry":[ID]}}}
            ses       | DELIVERED | {"notificationType":"Delivery","delivery":{"recipients":[TO],"smtpResponse":WHY},"mail":{"headers":[{"name":"X-Formferry-Delivery","value":ID}]}}
            mandrill  | BOUNCE    | [{"event":"hard_bounce","msg":{"email":TO,"diag":WHY,"metadata":{"formferry":ID}}},{"event":"send","msg":{}}]
            mandrill  |           | [{"event":"hard_bounce","msg":{"email":TO,"subject":ID}}]
            sparkpost | BOUNCE    | [{"msys":{"message_event":{"type":"bounce","bounce_class":"10","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}},{"msys":{}}]
            sparkpost | OTHER     | [{"msys":{"message_event":{"type":"out_of_band","bounce_class":"60","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            sparkpost | OTHER     | [{"msys":{"message_event":{"type":"out_of_band","bounce_class":"80","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            sparkpost | OTHER     | [{"msys":{"message_event":{"type":"out_of_band","bounce_class":"90","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            sparkpost | OTHER     | [{"msys":{"message_event":{"type":"out_of_band","bounce_class":"100","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            sparkpost | DELAY     | [{"msys":{"message_event":{"type":"out_of_band","bounce_class":"70","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            sparkpost | BOUNCE    | [{"msys":{"message_event":{"type":"bounce","bounce_class":"70","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            sparkpost | BOUNCE    | [{"msys":{"message_event":{"type":"out_of_band","bounce_class":"10","rcpt_to":TO,"raw_reason":WHY,"rcpt_meta":{"formferry":ID}}}}]
            resend    | OTHER     | {"type":"email.bounced","data":{"to":[TO],"tags":{"formferry":ID},"bounce":{"type":"Transient","subType":"General","message":WHY}}}
            resend    | OTHER     | {"type":"email.bounced","data":{"to":[TO],"tags":{"formferry":ID},"bounce":{"type":"Transient","subType":"General","diagnosticCode":[null],"message":WHY}}}
            resend    | BOUNCE    | {"type":"email.bounced","data":{"to":[TO],"tags":{"formferry":ID},"bounce":{"type":"Transient","subType":"General","diagnosticCode":[WHY]}}}
            resend    | BOUNCE    | {"type":"email.bounced","data":{"to":[TO],"tags":{"formferry":ID},"bounce":{"type":"Transient","subType":"MailboxFull","message":WHY}}}
            resend    | BOUNCE    | {"type":"email.bounced","data":{"to":[TO],"tags":{"formferry":ID},"bounce":{"message":WHY}}}
            postmark  | BOUNCE    | {"RecordType":"Bounce","Type":"HardBounce","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            postmark  | COMPLAINT | {"RecordType":"SpamComplaint","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            postmark  | DELAY     | {"RecordType":"Bounce","Type":"Transient","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            postmark  | COMPLAINT | {"RecordType":"Bounce","Type":"SpamNotification","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            postmark  | OTHER     | {"RecordType":"Bounce","Type":"AutoResponder","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            postmark  | OTHER     | {"RecordType":"Bounce","Type":"ChallengeVerification","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            postmark  | OTHER     | {"RecordType":"Bounce","Type":"Unknown","Email":TO,"Details":WHY,"Metadata":{"formferry":ID}}
            """)
    void anEventIsVerifiedAndRead(String name, DeliveryReport.Kind kind, String sample) {
        String event = sample.replace("ID", '"' + TOKEN + '"')
                .replace("TO", "\"Owner@example.com\"")
                .replace("WHY", "\"550 gone\"");
        EventSources.Door door = door(name, "whsec_b3RoZXI=").orElseThrow();
        assertThat(door.admits(call(name, event, NOW))).isFalse();

        door = door(name, SECRET).orElseThrow();
        assertThat(door.admits(call(name, event, NOW))).isTrue();
        assertThat(door.source().read(call(name, event, NOW)))
                .isEqualTo(
                        kind == null
                                ? List.of()
                                : List.of(new DeliveryReport(
                                        MailReference.findIn(TOKEN).orElseThrow(),
                                        kind,
                                        List.of("owner@example.com"),
                                        "550 gone",
                                        NOW)));
    }

    @Test
    void aBounceOfSesWithoutAnyReasonIsAnAutomaticAnswerAndGoesToTheTimelineAlone() {
        String event = """
                {"eventType":"Bounce","mail":{"tags":{"formferry":["%s"]}},
                "bounce":{"bounceType":"Transient","bounceSubType":"General","bouncedRecipients":[{"emailAddress":"owner@example.com"}]}}""".formatted(TOKEN);

        assertThat(door("ses", SECRET).orElseThrow().source().read(call("ses", event, NOW)))
                .singleElement()
                .satisfies(report -> {
                    assertThat(report.kind()).isEqualTo(DeliveryReport.Kind.OTHER);
                    assertThat(report.words()).isEqualTo("It is probably an automatic answer.");
                    assertThat(RecordTypes.placesOf(report)).containsExactly(RecordTypes.DELIVERY_REPORT);
                });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            copy@example.com  | smtp; 550 5.1.1 No such user                       | copy@example.com
            owner@example.com | smtp; 550 5.1.1 <Copy@example.com>: User unknown   | copy@example.com owner@example.com
            owner@example.com | smtp; 550 copy@example.com... User unknown         | copy@example.com owner@example.com
            owner@example.com | smtp; 550 5.7.1 <forms@example.com>: Sender denied | owner@example.com
            """)
    void aBounceOfResendIsAlsoAboutWhomTheRemoteServerNames(String to, String reply, String concerned) {
        String event = """
                {"type":"email.bounced","data":{"from":"Site <forms@example.com>","to":["%s"],"tags":{"formferry":"%s"},
                "bounce":{"type":"Permanent","diagnosticCode":["%s"]}}}""".formatted(to, TOKEN, reply);

        assertThat(door("resend", SECRET).orElseThrow().source().read(call("resend", event, NOW)))
                .flatExtracting(DeliveryReport::recipients)
                .containsExactlyElementsOf(List.of(concerned.split(" ", -1)));
    }

    @Test
    void aSignatureIsGoodForOneEventAndNotForLong() {
        EventSources.Door mailgun = door("mailgun", SECRET).orElseThrow();

        assertThat(Stream.of("{\"a\":1}", "{\"a\":1}", "{\"a\":2}")
                        .map(event -> mailgun.admits(call("mailgun", event, NOW))))
                .containsExactly(true, true, false);
        assertThat(mailgun.admits(call("mailgun", "{}", NOW.minusSeconds(86_400))))
                .isFalse();
        assertThat(door("resend", SECRET).orElseThrow().admits(call("resend", "{}", NOW.minusSeconds(600))))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "https://sns.eu-west-1.amazonaws.com/?Action=ConfirmSubscription&Token=1,true",
        "https://sns.s3-us-west-2.amazonaws.com/?a,false",
        "https://sns.eu-west-1.amazonaws.com.example.net/?a,false",
        "http://sns.eu-west-1.amazonaws.com/?a,false",
        "https://sns.eu-west-1.amazonaws.com@example.net/?a,false"
    })
    void onlyAmazonsOwnConfirmationIsVisited(String address, boolean visited) {
        List<URI> visits = new ArrayList<>();
        EventCall call = new EventCall(
                URL,
                name -> "",
                ("{\"Type\":\"SubscriptionConfirmation\",\"SubscribeURL\":\"" + address + "\"}").getBytes(UTF_8),
                NOW);

        assertThat(catchThrowableOfType(
                                Refusal.class,
                                () -> assertThat(new SesEvents(visits::add).read(call))
                                        .isEmpty())
                        == null)
                .isEqualTo(visited);
        assertThat(visits).hasSize(visited ? 1 : 0);
    }

    @Test
    void aDoorIsClosedWithoutASecretAndToOtherProviders() {
        assertThat(door("resend", "")).isEmpty();
        assertThat(new EventSources().find("mailgun", Posts.mail("driver: postmark, api-key: k, events-secret: s")))
                .isEmpty();
        assertThat(new EventSources().find("mailgun", Posts.mail("host: smtp.example.com, events-secret: s")))
                .isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"mailgun", "ses", "mandrill", "sparkpost", "resend", "postmark"})
    void relaysOfOneProviderEachHaveTheirOwnSecret(String name) {
        Config config = Configs.of("""
    mail: {from: a@example.com, host: smtp.example.com, events-secret: no base64!}
    relays:
      florist: {from: b@example.com, driver: %1$s, events-secret: whsec_b3RoZXI=}
      bakery: {from: c@example.com, driver: %1$s, events-secret: %2$s}
    """.formatted(name, SECRET));

        assertThat(new EventSources().find(name, config).orElseThrow().admits(call(name, "{}", NOW)))
                .isTrue();
    }

    private static Optional<EventSources.Door> door(String name, String secret) {
        return new EventSources().find(name, Posts.mail("driver: " + name + ", events-secret: '" + secret + "'"));
    }

    private static EventCall call(String name, String event, Instant signedAt) {
        String time = String.valueOf(signedAt.getEpochSecond());
        byte[] key = SECRET.getBytes(UTF_8);
        String body = switch (name) {
            case "mailgun" ->
                "{\"signature\":{\"timestamp\":\"" + time + "\",\"token\":\"t\",\"signature\":\""
                        + HexFormat.of().formatHex(Signatures.hmac("HmacSHA256", key, time + "t", new byte[0]))
                        + "\"},\"event-data\":" + event + "}";
            case "ses" -> JsonMapper.shared().writeValueAsString(Map.of("Type", "Notification", "Message", event));
            case "mandrill" -> "mandrill_events=" + URLEncoder.encode(event, UTF_8);
            default -> event;
        };
        Map<String, String> headers = Map.of(
                "authorization",
                "Basic " + Base64.getEncoder().encodeToString(("anyone:" + SECRET).getBytes(UTF_8)),
                "x-mandrill-signature",
                Base64.getEncoder()
                        .encodeToString(Signatures.hmac("HmacSHA1", key, URL + "mandrill_events" + event, new byte[0])),
                "svix-id",
                "msg_1",
                "svix-timestamp",
                time,
                "svix-signature",
                "v1,b2xk " + Signatures.standard("secret".getBytes(UTF_8), "msg_1", time, body.getBytes(UTF_8)));
        return new EventCall(URL, headers::get, body.getBytes(UTF_8), NOW);
    }
}
