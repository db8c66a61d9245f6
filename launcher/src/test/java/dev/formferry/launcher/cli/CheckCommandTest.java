package dev.formferry.launcher.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.Formferry;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.TestAkismet;
import dev.formferry.model.testing.TestSite;
import dev.formferry.web.markup.FormMarkup;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheckCommandTest {
    @AutoClose
    private final TestSite site = new TestSite();

    private final StringWriter said = new StringWriter();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <form action=//forms.example/f/contact method=post><input name=email></form> | 0 | fits.
            <form action=//forms.example/f/contact method=post><input name=mail></form>  | 1 | contact: The required field email has no input.
            <script src=app.js></script>                                                 | 0 | could not be checked.
            """)
    void theExitCodeSaysWhetherThePageHasAMismatch(String html, int exit, String words) throws IOException {
        assertThat(check(site.page("/", html).toString())).isEqualTo(exit);
        assertThat(said.toString()).contains(words);
    }

    @ParameterizedTest
    @ValueSource(strings = {"recaptcha", "recaptcha-v3", "hcaptcha", "turnstile", "altcha"})
    void aFormsOwnSnippetFits(String captcha) throws IOException {
        String yaml = """
                mail: {driver: inbox}
                public-url: https://forms.example
                forms:
                  contact:
                    to: a@example.test
                    strict: true
                    honeypot: website
                    captcha: {provider: %s, secret: s}
                    fields: {email: required|email|confirmed, cv: required|file, terms: accepted, topics: required|array, topics.*: "in:a,b"}
                """.formatted(captcha);
        String snippet =
                new FormMarkup("contact", Configs.of(yaml).forms().get("contact")).blank("https://forms.example");
        assertThat(checkFile(yaml, "--site", site.page("/", snippet).toString()))
                .as(said::toString)
                .isZero();
        assertThat(said.toString()).contains("The form contact fits its settings.");
    }

    @Test
    void aPageThatCannotBeReadIsNeitherAPassNorAMismatch() throws IOException {
        assertThat(check(site.address("/gone").toString())).isEqualTo(75);
        assertThat(said.toString()).contains("could not be read: it was answered with HTTP 404.");
        assertThat(check("ftp://site.example")).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                                        | true
            {heartbeat-url: 'http://127.0.0.1:1/up'}  | true
            {webhooks: {url: 'http://127.0.0.1:1/'}}  | false
            """)
    void checkWarnsWhenNobodyCanBeTold(String alerts, boolean warns) throws IOException {
        assertThat(checkFile("{mail: {driver: inbox}, alerts: " + alerts + "}")).isZero();
        assertThat(said.toString().contains("Set alerts.to or alerts.webhooks")).isEqualTo(warns);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            right-key | false | 0 | is fine
            wrong-key | false | 1 | forms.contact.akismet.key: Akismet refuses the key
            wrong-key | true  | 0 | warning: the Akismet key of the form contact is not verified
            """)
    void checkAsksAkismetAboutItsKey(String key, boolean down, int exit, String words) throws IOException {
        try (TestAkismet akismet = new TestAkismet()) {
            akismet.down = down;

            assertThat(checkFile("{mail: {driver: inbox}, forms: {contact: {to: a@example.test, " + akismet.setting(key)
                            + "}}}"))
                    .isEqualTo(exit);
            assertThat(said.toString()).contains(words).doesNotContain(key);
        }
    }

    @Test
    void checkOffersTheTwinOfAnOrigin() throws IOException {
        assertThat(
                        checkFile(
                                "{mail: {driver: inbox}, forms: {contact: {to: a@example.test, origins: 'https://site.example'}}}"))
                .isZero();
        assertThat(said.toString()).contains("the form contact refuses posts from https://www.site.example.");
    }

    @Test
    void checkDoesNotSpeakOfTheMainRelayAsIfItWereTheOnlyOne() throws IOException {
        assertThat(checkFile("{mail: {from: a@example.test, host: h}, relays: {trial: {driver: inbox}}}"))
                .isZero();
        assertThat(said.toString())
                .contains(
                        "mail goes to h:587, except for the forms that have their own relay.",
                        "warning: relays.trial.driver is inbox");
    }

    @Test
    void aBuiltPageIsCheckedAgainstASitesOwnFileWithoutAnySecret() throws IOException {
        String file = """
                public-url: https://forms.example
                defaults: {captcha: {provider: altcha, secret: "${CAPTCHA}"}}
                forms:
                  contact: {to: "${OWNER}", relay: own, webhooks: {url: "${CHAT}"}, origins: "https://site.example", fields: {cv: required|file}}
                """;
        String form =
                "<form action=https://forms.example/f/contact method=post enctype=multipart/form-data><input name=cv type=file><altcha-widget>";
        Path page = folder.resolve("contact.html");
        String[] options = {"--site", "https://site.example/contact", "--page", page.toString()};

        assertThat(checkFile(file, options)).as("without the file").isEqualTo(1);
        Files.writeString(page, form);
        assertThat(checkFile(file, options)).as("%s", said).isZero();
        assertThat(checkFile(file.replace("site.example", "other.example"), options))
                .isEqualTo(1);
        assertThat(checkFile(file.replace("required|", "requird|"), options)).isEqualTo(1);
        Files.writeString(page, form.replace("<altcha-widget>", ""));
        assertThat(checkFile(file, options)).isEqualTo(1);
        assertThat(said.toString())
                .containsSubsequence("Cannot read", "fits.", "may not post", "requird", "lacks its widget");
        assertThat(checkFile(file, "--site", page.toString())).isEqualTo(2);
    }

    @Test
    void aLivePageIsCheckedWithoutTheRelaysPasswordButNotDespiteAMistake() throws IOException {
        try (TestSite own = new TestSite()) {
            String page = own.page("/", "<form action=/f/contact method=post><input name=a>")
                    .toString();
            String file =
                    "{mail: {from: a@example.test, host: h, username: u, password: '${SMTP}'}, forms: {contact: {to: a@example.test}}}";

            assertThat(checkFile(file, "--site", page)).as("%s", said).isZero();
            assertThat(checkFile(file.replace("host: h", "hots: h"), "--site", page))
                    .isEqualTo(1);
        }
    }

    private int check(String page) throws IOException {
        return checkFile(
                "{mail: {driver: inbox}, public-url: 'https://forms.example', forms: {contact: {to: a@example.test, fields: {email: required}}}}",
                "--site",
                page);
    }

    private int checkFile(String yaml, String... options) throws IOException {
        Path config = Files.writeString(folder.resolve("formferry.yml"), yaml);
        return Formferry.run(
                Map.of("FORMFERRY_CONFIG", config.toString()),
                new PrintWriter(said),
                new PrintWriter(said),
                Stream.concat(Stream.of("check"), Stream.of(options)).toArray(String[]::new));
    }
}
