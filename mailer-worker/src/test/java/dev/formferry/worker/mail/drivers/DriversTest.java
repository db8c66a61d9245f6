package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.History;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.Fixtures;
import dev.formferry.worker.mail.FailurePolicy;
import dev.formferry.worker.mail.rendering.Links;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DriversTest {
    private static final List<String> ALL = List.of("owner@example.com", "copy@example.com", "blind@example.com");
    private static final List<String> MANY =
            IntStream.range(0, 120).mapToObj(i -> "member" + i + "@example.com").toList();
    private static final String BYTES = "\u0000\u00ff\r\n.\r\n".repeat(5000);
    private static final String TEXT = "Grüße {{x}} \"😀\"";

    @TempDir
    Path folder;

    @AutoClose
    Provider provider;

    private Config config;
    private String form = "to: owner@example.com, cc: copy@example.com, bcc: blind@example.com";
    private String fileName = "Résumé.pdf";

    static Stream<String> providers() {
        return Stream.of(MailSettings.Driver.values())
                .filter(MailSettings.Driver::isProvider)
                .map(MailSettings.Driver::label);
    }

    @ParameterizedTest
    @MethodSource("providers")
    void aProviderGetsEverything(String name) throws IOException {
        assertThat(send(parcel(start(name), ALL, 1, BYTES.length())))
                .isInstanceOfSatisfying(
                        RelayResponse.Accepted.class,
                        accepted -> assertThat(accepted.reached()).isEqualTo(ALL));

        assertHasEverything(provider.taken.get(0));
        assertThat(provider.taken.get(0).tag()).isEqualTo(Fixtures.ID + "_mail_1");
    }

    @ParameterizedTest
    @MethodSource("providers")
    void onlyThoseWhoLackItGetItAndTooLargeAMailIsNotEvenSent(String name) throws IOException {
        start(name);
        assertThat(send(parcel(config, List.of("blind@example.com"), 1, 1))).isInstanceOf(RelayResponse.Accepted.class);
        assertThat(FailurePolicy.reasonToDropFiles(send(parcel(config, ALL, 1, 30_000_000)), History.NONE))
                .isPresent();

        assertThat(provider.taken).extracting(Provider.Taken::envelope).containsExactly(List.of("blind@example.com"));
    }

    /** The last column is how many of the three recipients have it. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            mailgun   | 200 | Mailgun Magnificent API                                                                  | RELAY     | 0
            mailgun   | 401 | Forbidden                                                                                | RELAY     | 0
            mailgun   | 400 | {"message":"'to' parameter is not a valid address"}                                      | RECIPIENT | 0
            mailgun   | 403 | {"message":"Sandbox subdomains are for tests: add the address to authorized recipients"} | SENDER    | 0
            mailgun   | 413 | too large                                                                                | SIZE      | 0
            ses       | 400 | {"message":"Email address is not verified."}                                             | SENDER    | 0
            ses       | 429 | {"message":"Maximum sending rate exceeded."}                                             | RATE      | 0
            ses       | 429 | {"message":"Daily message quota exceeded."}                                              | RELAY     | 0
            ses       | 400 | {"message":"Sending paused for this account."}                                           | RELAY     | 0
            mandrill  | 200 | {"status":"error","name":"Invalid_Key"}                                                  | RELAY     | 0
            mandrill  | 500 | {"status":"error","name":"Invalid_Key"}                                                  | RELAY     | 0
            mandrill  | 200 | [{"email":"Copy@example.com","status":"rejected","reject_reason":"hard-bounce"}]         | RECIPIENT | 2
            mandrill  | 200 | [{"email":"copy@example.com","status":"rejected","reject_reason":"unsigned"}]            | SENDER    | 2
            mandrill  | 200 | [{"email":"copy@example.com","status":"queued","queued_reason":"monthly-limit-reached"}] | RELAY     | 2
            sparkpost | 420 | {"errors":[{"message":"Exceed Sending Limit (hourly)","code":"2101"}]}                   | RELAY     | 0
            sparkpost | 400 | {"errors":[{"message":"Unconfigured Sending Domain","code":"7001"}]}                     | SENDER    | 0
            sparkpost | 200 | {"results":{"rcpt_to_errors":[{"description":"Invalid: copy@example.com"}],"total_rejected_recipients":1}} | RECIPIENT | 2
            sparkpost | 200 | {"results":{"rcpt_to_errors":[{"message":"invalid"}],"total_rejected_recipients":1}}     | RECIPIENT | 0
            resend    | 429 | {"name":"rate_limit_exceeded"}                                                           | RATE      | 0
            resend    | 429 | {"name":"daily_quota_exceeded"}                                                          | RELAY     | 0
            resend    | 409 | {"name":"concurrent_idempotent_requests"}                                                | TEMPORARY | 0
            resend    | 403 | {"name":"validation_error","message":"The example.com domain is not verified."}          | SENDER    | 0
            resend    | 422 | {"name":"something_new"}                                                                 | UNKNOWN   | 0
            postmark  | 200 | {"ErrorCode":0,"Message":"OK, but not to these inactive addresses: copy@example.com."}   | RECIPIENT | 2
            postmark  | 200 | {"ErrorCode":406}                                                                        | RECIPIENT | 0
            postmark  | 422 | {"ErrorCode":406}                                                                        | RECIPIENT | 0
            postmark  | 422 | {"ErrorCode":400}                                                                        | SENDER    | 0
            postmark  | 422 | {"ErrorCode":405}                                                                        | RELAY     | 0
            postmark  | 503 | ~~                                                                                       | RELAY     | 0
            """)
    void anAnswerMeetsTheOnePolicy(String name, int status, String body, Fault fault, int reached) throws IOException {
        start(name);
        provider.answers.add(Map.entry(status, body));
        RelayResponse response = send(parcel(config, ALL, 1, 1));

        assertThat(reachedBy(response)).hasSize(reached);
        assertThat(refusalsIn(response)).extracting(Fault::of).containsExactly(fault);
    }

    @ParameterizedTest
    @MethodSource("providers")
    void aSuccessThatCannotBeReadMeansThatTheMailIsTaken(String name) throws IOException {
        start(name);
        for (String body : List.of(
                "",
                "OK",
                "<html>OK</html>",
                "null",
                "{}",
                "[]",
                "[1, null, []]",
                "{\"id\":",
                "{\"Message\":\"OK\",\"MessageID\":\"1\"}",
                "{\"ErrorCode\":{},\"Message\":[],\"status\":{},\"results\":[]}",
                "{\"results\":{\"total_rejected_recipients\":\"none\",\"rcpt_to_errors\":null}}",
                "[{\"email\":\"copy@example.com\",\"status\":\"something-new\"}]",
                "[{\"email\":\"copy@example.com\",\"status\":\"queued\",\"queued_reason\":\"something-new\"}]")) {
            provider.answers.add(Map.entry(202, body));

            assertThat(send(parcel(config, ALL, 1, 1)))
                    .isEqualTo(new RelayResponse.Accepted(("HTTP 202 " + body).strip(), ALL, List.of()));
        }
    }

    @ParameterizedTest
    @MethodSource("providers")
    void ofAnAnswerThatBreaksOffOnlyASuccessCounts(String name) throws IOException {
        start(name);
        provider.breaksOff = true;
        assertThat(send(parcel(config, ALL, 1, 1)))
                .isEqualTo(
                        new RelayResponse.Accepted("HTTP 200 (the rest of the answer did not come)", ALL, List.of()));

        provider.answers.add(Map.entry(422, "{"));
        assertThat(send(parcel(config, ALL, 1, 1))).isInstanceOf(RelayResponse.Broken.class);
    }

    @ParameterizedTest
    @MethodSource("providers")
    void eachOfManyRecipientsGetsItOnce(String name) throws IOException {
        form = "to: " + MANY;

        assertThat(send(parcel(start(name), MANY, 1, 1)))
                .isInstanceOfSatisfying(
                        RelayResponse.Accepted.class,
                        accepted -> assertThat(accepted.reached()).isEqualTo(MANY));
        assertThat(provider.taken).flatExtracting(Provider.Taken::envelope).isEqualTo(MANY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"postmark", "resend"})
    void noBlindCopyIsShownToAnother(String name) throws IOException {
        form = "to: " + MANY.get(0) + ", bcc: " + MANY.subList(1, 52);
        send(parcel(start(name), MANY.subList(0, 52), 1, 1));

        assertThat(provider.taken)
                .extracting(Provider.Taken::envelope)
                .containsExactly(MANY.subList(0, 50), MANY.subList(50, 51), MANY.subList(51, 52));
    }

    /** The statuses are the provider's answers in turn, and the last two columns say which recipients have it. */
    @ParameterizedTest
    @CsvSource({
        "503, RELAY, 0, 0",
        "200 503, TEMPORARY, 0, 50",
        "200 413, TEMPORARY, 0, 50",
        "422 200 200, RECIPIENT, 50, 120"
    })
    void aBatchThatFailsCostsNeitherARepeatNorTheOthersMail(String statuses, Fault fault, int from, int upTo)
            throws IOException {
        form = "to: " + MANY;
        start("postmark");
        List<String> answers = List.of(statuses.split(" ", -1));
        answers.forEach(status -> provider.answers.add(
                Map.entry(Integer.valueOf(status), status.equals("422") ? "{\"ErrorCode\":406}" : "{}")));
        RelayResponse response = send(parcel(config, MANY, 1, 1));

        assertThat(reachedBy(response)).isEqualTo(MANY.subList(from, upTo));
        assertThat(refusalsIn(response)).extracting(Fault::of).containsExactly(fault);
        assertThat(provider.taken).hasSameSizeAs(answers);
    }

    @Test
    void aFileThatGoesAwayBetweenTwoBatchesCostsNoRepeat() throws IOException {
        form = "to: " + MANY;
        RelayResponse response = Batches.send(Batches.of(parcel(start("ses"), MANY, 1, 1)), batch -> {
            if (!batch.recipients().contains(MANY.get(0))) {
                throw new MimeEncoder.ContentFailure(new IOException("gone"));
            }
            return send(batch);
        });

        assertThat(reachedBy(response)).isEqualTo(MANY.subList(0, 50));
        assertThat(refusalsIn(response))
                .containsExactly(Reply.of(
                        Fault.TEMPORARY, "taken for 50 recipients, and then: an uploaded file cannot be read: gone"));
    }

    @Test
    void aReplyAddressThatTheProviderRefusesDoesNotCostTheMail() throws IOException {
        start("postmark");
        provider.answers.add(Map.entry(422, "{\"ErrorCode\":300,\"Message\":\"Error parsing 'ReplyTo'\"}"));

        assertThat(send(parcel(config, ALL, 1, 1))).isInstanceOf(RelayResponse.Accepted.class);
        assertThat(provider.taken.get(1).replyTo()).isEmpty();
    }

    @Test
    void aProviderThatIsAwayIsUnreachableAndAMissingFileIsNotItsFault() throws IOException {
        Parcel parcel = parcel(start("resend"), ALL, 1, 1);
        provider.close();
        assertThat(send(parcel)).isInstanceOf(RelayResponse.Unreachable.class);

        Files.delete(folder.resolve("file"));
        assertThatThrownBy(() -> send(parcel)).isInstanceOf(MimeEncoder.ContentFailure.class);
    }

    @Test
    void resendKnowsARetryAndNotAReplayByItsKey() throws IOException {
        start("resend");
        for (int round : List.of(1, 1, 3)) {
            send(parcel(config, ALL, round, 1));
        }
        List<String> keys = provider.taken.stream()
                .map(taken -> taken.request().getFirst("Idempotency-Key"))
                .toList();

        assertThat(keys.get(0)).isEqualTo(keys.get(1)).isNotEqualTo(keys.get(2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"really-a-pdf.txt", "exe", "setup.exe.pdf"})
    void resendDeliversAFileWhoseNameDoesNotTellItsType(String name) throws IOException {
        fileName = name;
        send(parcel(start("resend"), ALL, 1, 1));

        assertThat(provider.taken).extracting(Provider.Taken::files).containsExactly(Map.of(name, BYTES));
    }

    @Test
    void aFileThatResendBansIsAReasonToSendWithoutFiles() throws IOException {
        fileName = "Site.min.JS";

        assertThat(FailurePolicy.reasonToDropFiles(send(parcel(start("resend"), ALL, 1, 1)), History.NONE))
                .contains("the mail server refused the mail with them (resend takes no .js file)");
        assertThat(provider.taken).isEmpty();
    }

    @Test
    void sparkPostFindsNoTagToFillIn() throws IOException {
        send(parcel(start("sparkpost"), ALL, 1, 1));

        assertThat(provider.taken
                        .get(0)
                        .json()
                        .at("/options/perform_substitutions")
                        .asString())
                .isEqualTo("false");
        assertThat(provider.taken.get(0).subject()).doesNotContain("{{");
    }

    @Test
    void aProvidersSmtpGetsOurReferenceInItsOwnHeader() throws IOException {
        configure("host: smtp.eu.mailgun.org, events-secret: secret, configuration-set: forms");

        assertThat(SmtpDriver.headersFor(parcel(config, ALL, 2, 1), config.mail()))
                .isEqualTo(Map.of("X-Mailgun-Variables", "{\"formferry\":\"" + Fixtures.ID + "_mail_2\"}"));
    }

    @Test
    void sesIsToldTheConfigurationSetOverSmtpToo() throws IOException {
        configure("host: email-smtp.eu-west-1.amazonaws.com, configuration-set: forms");

        assertThat(SmtpDriver.headersFor(parcel(config, ALL, 1, 1), config.mail()))
                .isEqualTo(Map.of("X-SES-CONFIGURATION-SET", "forms"));
    }

    @Test
    void sendmailGetsItsArgumentsAsTheyAreAndTheMailWithLineFeeds() throws Exception {
        configure(program("printf '%s\\n' \"$@\" > \"$0.arguments\"; cat > \"$0.mail\""));
        assertThat(send(parcel(config, ALL, 1, BYTES.length()))).isInstanceOf(RelayResponse.Accepted.class);

        List<String> arguments = Files.readAllLines(folder.resolve("program.arguments"));
        String mail = Files.readString(folder.resolve("program.mail"));
        assertThat(arguments).startsWith("$(own; word)", "-i", "-f", "forms@example.com", "--");
        assertThat(mail).doesNotContain("\r");
        assertHasEverything(Provider.raw(mail, arguments.subList(5, arguments.size()), "", null, null));
    }

    @ParameterizedTest
    @CsvSource({
        "exit 67,RECIPIENT",
        "exit 75,RELAY",
        "exit 78,RELAY",
        "exit 65,UNKNOWN",
        "echo message file too big >&2; exit 75,SIZE"
    })
    void sendmailsExitCodeIsJudged(String script, Fault fault) throws IOException {
        assertThat(((RelayResponse.Failed) send(parcel(configure(program(script)), ALL, 1, 1))).replies())
                .extracting(Fault::of)
                .containsExactly(fault);
    }

    private static List<String> reachedBy(RelayResponse response) {
        return response instanceof RelayResponse.Accepted some ? some.reached() : List.of();
    }

    private static List<Reply> refusalsIn(RelayResponse response) {
        return response instanceof RelayResponse.Accepted some
                ? some.refusals()
                : ((RelayResponse.Failed) response).replies();
    }

    private static void assertHasEverything(Provider.Taken mail) {
        assertThat(mail.envelope()).isEqualTo(ALL);
        assertThat(mail.subject().replace(Character.toString(0x2060), ""))
                .isEqualTo("New submission: Contact - " + TEXT);
        assertThat(mail.replyTo()).isEqualTo("visitor@xn--bcher-kva.example");
        assertThat(mail.text()).contains(TEXT);
        assertThat(mail.html()).contains(Text.escapeHtml(TEXT));
        assertThat(mail.files()).isEqualTo(Map.of("Résumé.pdf", BYTES));
        assertThat(mail.id()).isEqualTo(Fixtures.ID);
    }

    private String program(String script) throws IOException {
        return "driver: sendmail, command: [/bin/sh, '" + Files.writeString(folder.resolve("program"), script)
                + "', '$(own; word)']";
    }

    private Config start(String name) throws IOException {
        provider = new Provider(name);
        return configure("driver: " + name + ", api-url: '" + provider.url()
                + (name.equals("ses") ? "', access-key: id, secret-key: " : "', api-key: ") + Provider.KEY);
    }

    private Config configure(String mail) {
        config = Configs.of("mail: {from: forms@example.com, " + mail + "}\nfiles: {folder: '" + folder
                + "'}\nforms: {contact: {" + form + "}}");
        return config;
    }

    private Parcel parcel(Config settings, List<String> recipients, int round, long size) throws IOException {
        Files.writeString(folder.resolve("file"), BYTES, ISO_8859_1);
        Submission submission = Fixtures.submission(
                Fixtures.ID,
                List.of(Field.of("name", TEXT)),
                List.of(new StoredFile("cv", fileName, "application/pdf", size, "file")));
        RenderedMail mail = RenderedMail.render(
                        Destination.OWNER, submission, settings.forms().get("contact"), settings.mail(), Links.NONE)
                .orElseThrow();
        return new Parcel(
                mail,
                recipients,
                new MailReference(Fixtures.ID, Destination.OWNER, round),
                0,
                new MimeEncoder(FileStore.of(settings.files())));
    }

    private RelayResponse send(Parcel parcel) {
        try (Drivers drivers = new Drivers(new RelayAccess(config::mail, TimeSource.SYSTEM))) {
            return drivers.send(parcel);
        }
    }
}
