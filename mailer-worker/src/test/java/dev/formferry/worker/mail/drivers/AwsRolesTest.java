package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One local server stands for STS, SES and S3. The AWS client reads its variables from system properties too. */
class AwsRolesTest {
    private static final String ROLE = "arn:aws:iam::111122223333:role/forms";

    @TempDir
    Path folder;

    private final Properties before = (Properties) System.getProperties().clone();
    private final List<String> signedCalls = new CopyOnWriteArrayList<>();
    private volatile boolean trusted = true;
    private HttpServer server;
    private Config config;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 5);
        server.createContext("/", this::answer);
        server.start();
        assumeTrue(
                System.getenv().keySet().stream()
                        .noneMatch(name -> name.matches("AWS_(ACCESS_KEY_ID|WEB_IDENTITY.*|CONTAINER.*)")),
                "The environment has AWS credentials of its own.");
        String url = "http://127.0.0.1:" + server.getAddress().getPort();
        System.setProperty("aws.endpointUrlSts", url);
        System.setProperty("aws.region", "eu-west-1");
        System.setProperty("aws.disableEc2Metadata", "true");
        System.setProperty("aws.ec2MetadataServiceEndpoint", url);
        System.setProperty("aws.profile", "default");
        System.setProperty("aws.configFile", write("config", ""));
        System.setProperty("aws.sharedCredentialsFile", write("credentials", ""));
        config = Configs.of("mail: {from: forms@example.com, driver: ses, api-url: '" + url
                + "'}\nfiles: {s3: {bucket: uploads, endpoint: '" + url + "'}}");
    }

    @AfterEach
    void stop() {
        System.setProperties(before);
        server.stop(0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void sesAndS3AreCalledAsTheRole(boolean byWebIdentity) throws IOException {
        if (byWebIdentity) {
            useAWebIdentity();
        } else {
            write("config", "[default]\nrole_arn = " + ROLE + "\nsource_profile = own\n");
            write("credentials", "[own]\naws_access_key_id = own\naws_secret_access_key = secret\n");
        }

        assertThat(send()).isInstanceOf(RelayResponse.Accepted.class);
        try (FileStore files = FileStore.of(config.files())) {
            files.delete("file");
        }

        assertThat(signedCalls)
                .containsExactly("/v2/email/outbound-emails assumed session", "/uploads/file assumed session");
    }

    @Test
    void aRoleThatIsRefusedIsExplainedInTheWordsOfSts() throws IOException {
        useAWebIdentity();
        trusted = false;

        assertThat(send())
                .isEqualTo(new RelayResponse.Unreachable(
                        "no request to ses could be made: the AWS role cannot be assumed (Not trusted)"));
        assertThat(signedCalls).isEmpty();
    }

    private void useAWebIdentity() throws IOException {
        System.setProperty("aws.roleArn", ROLE);
        System.setProperty("aws.webIdentityTokenFile", write("token", "a-token"));
    }

    private String write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private RelayResponse send() {
        RenderedMail mail = RenderedMail.notice(
                Destination.OWNER,
                config.mail().sender(),
                List.of(new Mailbox(null, "owner@example.com")),
                "Subject",
                "Text",
                Instant.EPOCH);
        try (Drivers drivers = new Drivers(new RelayAccess(config::mail, TimeSource.SYSTEM));
                FileStore files = FileStore.of(config.files())) {
            return drivers.send(Parcel.of(mail, new MimeEncoder(files)));
        }
    }

    private void answer(HttpExchange call) throws IOException {
        try (call) {
            String body = new String(call.getRequestBody().readAllBytes(), UTF_8);
            if (!body.startsWith("Action=AssumeRole")) {
                signedCalls.add(String.join(
                        " ",
                        call.getRequestURI().getPath(),
                        call.getRequestHeaders().getFirst("Authorization").replaceFirst(".*Credential=(\\w+).*", "$1"),
                        call.getRequestHeaders().getFirst("X-Amz-Security-Token")));
                call.sendResponseHeaders(200, -1);
                return;
            }
            String xml = trusted
                    ? """
                    <%1$sResponse><%1$sResult><Credentials>
                    <AccessKeyId>assumed</AccessKeyId><SecretAccessKey>secret</SecretAccessKey>
                    <SessionToken>session</SessionToken><Expiration>%2$s</Expiration>
                    </Credentials></%1$sResult></%1$sResponse>""".formatted(
                                    body.replaceFirst("Action=(\\w+).*", "$1"),
                                    Instant.now().plus(Duration.ofHours(1)))
                    : "<ErrorResponse><Error><Code>AccessDenied</Code><Message>Not trusted</Message></Error></ErrorResponse>";
            call.sendResponseHeaders(trusted ? 200 : 403, 0);
            call.getResponseBody().write(xml.getBytes(UTF_8));
        }
    }
}
