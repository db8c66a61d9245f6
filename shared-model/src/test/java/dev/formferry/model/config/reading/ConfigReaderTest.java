package dev.formferry.model.config.reading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FileSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.Rate;
import dev.formferry.model.config.TopicSetting;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.text.Mailbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigReaderTest {
    private static final String GOOD = """
            mail:
              from: Café <forms@bücher.example>
              host: smtp.example.com
            forms:
              contact:
                to: owner@example.com
                subject: Grüße von {{name}}
                fields:
                  country: in:no,se
                  code: [required, "regex:/^(A|B)$/"]
            """;

    @TempDir
    Path folder;

    @Test
    void whatIsLeftOutHasItsDefault() throws IOException {
        Config config = read(GOOD);
        assertThat(config.mail().effectivePort()).isEqualTo(587);
        assertThat(config.mail().effectiveSecurity()).isEqualTo(MailSettings.Security.STARTTLS);
        assertThat(config.mail().from()).isEqualTo(new Mailbox("Café", "forms@xn--bcher-kva.example"));
        assertThat(config.retry().delays()).hasSize(5).startsWith(Duration.ofSeconds(30));
        assertThat(config.files().folder()).isEqualTo(folder.resolve("uploads"));
        FormSettings form = config.forms().get("contact");
        assertThat(form.effectiveRateLimit()).isEqualTo(new Rate(10, Duration.ofMinutes(1)));
        assertThat(form.content().rules("country").find("in").orElseThrow().parameters())
                .containsExactly("no", "se");
        assertThat(form.content().rules("code").find("regex").orElseThrow().argument())
                .isEqualTo("/^(A|B)$/");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16BE,true"})
    void aFileFromAWindowsEditorReadsTheSame(String charset, boolean mark) throws IOException {
        Files.write(file(), ((mark ? "\uFEFF" : "") + GOOD.replace("\n", "\r\n")).getBytes(charset));
        assertThat(reader(Map.of())
                        .read()
                        .config()
                        .forms()
                        .get("contact")
                        .mail()
                        .subject()
                        .source())
                .isEqualTo("Grüße von {{name}}");
    }

    @Test
    void aLegacyCodePageIsRefusedWithItsLine() throws IOException {
        Files.write(file(), GOOD.getBytes(ISO_8859_1));
        assertThatThrownBy(() -> reader(Map.of()).read())
                .hasMessage(file() + ":2: this line is not UTF-8. Save the file as UTF-8.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
    void utf16WithoutItsMarkIsRefusedForItsEncoding(String charset) throws IOException {
        Files.write(file(), "mail: {driver: inbox}".getBytes(charset));
        assertThatThrownBy(() -> reader(Map.of()).read())
                .hasMessage(file() + ":1: this line is not UTF-8. Save the file as UTF-8.");
    }

    @Test
    void whatCannotBeSeenIsNamed() {
        assertThatThrownBy(() -> read(GOOD.replace("host: ", "host:\u00A0")))
                .hasMessageContaining("Line 3 has a no-break space");
        assertThatThrownBy(() -> read("# only a comment\n")).hasMessageEndingWith(":1: the file holds no settings");
    }

    @Test
    void jsonIndentedWithTabsIsYaml() throws IOException {
        assertThat(read("{\n\t\"mail\": {\"driver\": \"inbox\"},\n\t\"public-url\": \"https:\\/\\/example.com\\/\"\n}")
                        .publicBase())
                .isEqualTo("https://example.com");
    }

    @Test
    void everyMistakeIsNamedAtOnceWithItsLineAndKey() {
        assertThatThrownBy(() -> read("""
                mail:
                  hots: smtp.example.com
                  from: forms@example.com
                  port: 70000
                retry:
                  delays: [30s, soon]
                forms:
                  contact:
                    to: [owner@example.com, nobody]
                    origins: https://example.com/contact
                  empty:
                """)).hasMessage("""
                $:2: mail.hots: unknown key. Did you mean "host"?
                $:4: mail.port: must be less than or equal to 65535
                $:6: retry.delays[1]: "soon" is not a duration above zero, such as 30s, 5m, 2h or 5d
                $:9: forms.contact.to[1]: "nobody" is not an e-mail address
                $:10: forms.contact.origins: an origin has no path; write https://example.com
                $:11: forms.empty.to: is required, unless the form has webhooks or says store-only: true""".replace("$", file().toString()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            subject: {{name}}                    | :7: forms.contact.subject: expected a single value
            subject: {{name}} wrote              | Put the value in quotes
            subject: "{{#open}}"                 | forms.contact.subject: Section missing close tag
            to: other@example.com                | :7: forms.contact.to: is given twice
            cc: a@example.com, b@example.com     | write several as a list
            templates: {html: gone.html}         | gone.html does not exist
            subject: "Hello {{}}"                | a tag has no name
            origins: https://preview-*.example.com | stands only for whole subdomains
            auth: ${EMPTY}                       | the environment variable EMPTY is not set
            webhooks: {url: "http://a_b/hook"}   | forms.contact.webhooks[0].url: has a host name that HTTP does not allow
            webhooks: {url: "http://a/", secret: "not base64!"} | must be base64
            rate-limit: often                    | is not a rate such as 10/min
            captcha: {provider: turnstile}       | forms.contact.captcha.secret: is required
            captcha: {provider: altcha, secret: s, min-score: 2} | :7: forms.contact.captcha.min-score: must be less than or equal to 1
            redirect: ${NOWHERE}                 | the environment variable NOWHERE is not set
            """)
    void aMistakeSaysWhatToDo(String line, String message) {
        assertThatThrownBy(() -> read(GOOD.replace("subject: Grüße von {{name}}", line)))
                .isInstanceOf(Problem.class)
                .hasMessageContaining(message);
    }

    @Test
    void aPasswordFromTheEnvironmentIsTakenAsItIs() throws IOException {
        String password = " a: #$1\\ ${x} ";
        Files.writeString(
                file(), GOOD.replace("  host:", "  username: ${USER:-forms}\n  password: ${PASSWORD}\n  host:"));
        MailSettings mail = reader(Map.of("PASSWORD", password)).read().config().mail();
        assertThat(mail.password().value()).isEqualTo(password);
        assertThat(mail.username()).isEqualTo("forms");
        assertThat(mail.toString()).doesNotContain(password);
    }

    @Test
    void aSecretMayBeInAFileWhichIsWatchedAndNeverBackedUp() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), " pass word\r\n");
        Files.writeString(file(), GOOD.replace("  host:", "  username: forms\n  password: ${PASSWORD}\n  host:"));
        ConfigReader reader = reader(Map.of("PASSWORD", "", "PASSWORD_FILE", secret.toString()));
        Set<Path> watched = new HashSet<>();
        assertThat(reader.read(watched).config().mail().password().value()).isEqualTo(" pass word");
        assertThat(watched).contains(secret);
        assertThat(reader.files()).containsExactly(file());

        Files.writeString(secret, "\n");
        assertThatThrownBy(reader::read).hasMessageContainingAll("mail.password: PASSWORD_FILE names", "empty");
        Files.delete(secret);
        assertThatThrownBy(reader::read).hasMessageContainingAll("PASSWORD_FILE names", "Cannot read " + secret);
        assertThat(reader(Map.of("PASSWORD", "own", "PASSWORD_FILE", secret.toString()))
                        .read()
                        .config()
                        .mail()
                        .password()
                        .value())
                .isEqualTo("own");
    }

    @Test
    void theAddressThatKubernetesGivesAServiceIsNoPort() throws IOException {
        Files.writeString(file(), GOOD.replace("  host:", "  port: ${SMTP_PORT:-2525}\n  host:"));
        assertThat(reader(Map.of("SMTP_PORT", "tcp://10.96.0.7:25"))
                        .read()
                        .config()
                        .mail()
                        .effectivePort())
                .isEqualTo(2525);
    }

    @Test
    void theKafkaSectionReadsWhileTheRestCannot() throws IOException {
        Files.writeString(file(), "mail: {password: \"${UNSET}\"}\nkafka: {topic-prefix: mine.}");
        assertThat(reader(Map.of()).section("kafka", KafkaSettings.class).topicPrefix())
                .isEqualTo("mine.");
    }

    @Test
    void editsAreFollowedAndABrokenOneChangesNothing() throws IOException {
        Path template = Files.writeString(folder.resolve("mail.txt"), "first");
        String withTemplate = GOOD.replace("    fields:", "    templates: {text: mail.txt}\n    fields:");
        Files.writeString(file(), withTemplate);
        AtomicInteger readings = new AtomicInteger();
        try (Live<Config> live = new Live<>(file(), files -> {
            try {
                return reader(Map.of()).read(files).config();
            } finally {
                readings.incrementAndGet();
            }
        })) {
            Supplier<String> text = () -> live.get()
                    .forms()
                    .get("contact")
                    .mail()
                    .templates()
                    .text()
                    .template()
                    .source();
            Files.writeString(template, "second");
            await().until(() -> text.get().equals("second"));
            int before = readings.get();
            Files.writeString(template, "{{#broken}}");
            await().until(() -> readings.get() > before);
            assertThat(text.get()).isEqualTo("second");
            Files.writeString(template, "mended");
            await().until(() -> text.get().equals("mended"));
        }
    }

    private Config read(String yaml) throws IOException {
        Files.writeString(file(), yaml);
        return reader(Map.of("EMPTY", "")).read().config();
    }

    private ConfigReader reader(Map<String, String> environment) {
        return new ConfigReader(file(), environment, List.of());
    }

    private Path file() {
        return folder.resolve("formferry.yml");
    }

    @ParameterizedTest
    @CsvSource({
        "ap-south-1, eu-west-1, eu-north-1, ap-south-1",
        "'', eu-west-1, eu-north-1, eu-west-1",
        "'', '', eu-north-1, eu-north-1",
        "'', '', '', us-east-1"
    })
    void aRegionThatIsLeftOutComesFromTheEnvironment(String written, String first, String second, String region)
            throws IOException {
        String setting = written.isEmpty() ? "" : ", region: " + written;
        Files.writeString(
                file(),
                "mail: {from: forms@example.com, driver: ses" + setting + "}\nfiles: {s3: {bucket: uploads" + setting
                        + "}}");
        Config config = reader(Map.of("AWS_REGION", first, "AWS_DEFAULT_REGION", second))
                .read()
                .config();

        assertThat(config.mail().region()).isEqualTo(region);
        assertThat(config.files().s3().region()).isEqualTo(region);
    }

    @Test
    void aSectionReadsBesideOneThatIsNotYamlAndIsNeverGuessed() throws IOException {
        Files.writeString(file(), "mail: [\nkafka:\n  # ours\n\n  topic-prefix: mine.\nforms:\n\tbroken: {");
        assertThat(reader(Map.of()).section("kafka", KafkaSettings.class).topicPrefix())
                .isEqualTo("mine.");
        assertThat(reader(Map.of()).section("files", FileSettings.class).s3()).isNull();

        for (String broken : List.of("mail: {}\nkafka:\n  topic-prefix: [", "mail: [\n kafka: {topic-prefix: mine.}")) {
            Files.writeString(file(), broken);
            assertThatThrownBy(() -> reader(Map.of()).section("kafka", KafkaSettings.class))
                    .hasMessageContaining("not valid YAML");
        }
    }

    @Test
    void aTopicSettingIsChangedOrLeftOut() throws IOException {
        Config config = read(GOOD + """
                kafka:
                  topic-settings:
                    max.message.bytes: 8388608
                    flush.messages: default
                    segment.ms:
                """);
        assertThat(config.kafka().topicSettings())
                .isEqualTo(Map.of(
                        "max.message.bytes",
                        new TopicSetting("8388608"),
                        "flush.messages",
                        TopicSetting.LEFT_OUT,
                        "segment.ms",
                        TopicSetting.LEFT_OUT));
    }

    @Test
    void aProbeNeedsAnAddressToPostToAndAMailboxToLookIn() {
        assertThatThrownBy(() -> Configs.of("{mail: {driver: inbox}, probe: {every: 1d}}"))
                .hasMessageContainingAll("probe: needs a complete mail.bounces", "probe: needs public-url");
        assertThat(Configs.of("{mail: {driver: inbox}, probe: false}").probe()).isNull();
    }
}
