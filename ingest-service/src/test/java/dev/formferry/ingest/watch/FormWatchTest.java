package dev.formferry.ingest.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.request;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.storage.troubles.PastTrouble;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.storage.troubles.RefusedBrowser;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpMethod;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;

class FormWatchTest {
    private static final String SITE = "https://site.example";
    private static final String GOOD = "email=kit@visitor.example&message=Secret";
    private static final String RENAMED = "e-mail=kit@visitor.example&message=Secret";
    private static final String YAML = """
            mail: {driver: inbox}
            alerts: {to: ops@example.test}
            trusted-proxies: [127.0.0.1]
            forms:
              contact: {to: a@example.test, origins: [https://site.example], fields: {email: required|email, message: required}}
              wild: {to: a@example.test, origins: ["https://*.site.example"], pages: "https://new.example/contact"}
              consent: {to: a@example.test, fields: {message: required, terms: accepted, topic: "required|in:a,b"}}
              guarded: {to: a@example.test, captcha: {provider: turnstile, secret: s}}
              invisible: {to: a@example.test, captcha: {provider: recaptcha-v3, secret: s}}
              strict: {to: a@example.test, strict: true, fields: {message: required}}
              private: {to: a@example.test, auth: token, origins: https://site.example}
              server: {to: a@example.test, auth: token}
              listed: {to: a@example.test, pages: "https://site.example/contact", fields: {email: required}}
              closed: {to: a@example.test, enabled: false}
              scarce: {to: a@example.test, rate-limit: 1/day}
            """;

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private Config config = Configs.of(YAML);
    private int visitors;

    @AutoClose
    private final TestIngest ingest = new TestIngest(() -> config, kafka, time);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST    | /f/contact         | https://www.site.example | message=Secret              | Add https://www.site.example to forms.contact.origins.
            OPTIONS | /f/contact         | https://www.site.example | ''                          | Add https://www.site.example to forms.contact.origins.
            POST    | /f/contact         | http://site.example      | message=Secret              | Add http://site.example to forms.contact.origins.
            POST    | /f/wild            | https://new.example      | message=Secret              | Add https://new.example to forms.wild.origins.
            POST    | /f/wild            | https://site.example     | message=Secret              | Add https://site.example to forms.wild.origins.
            POST    | /f/contact         | https://site.example     | Secret=x&message=Secret     | Give its input name="email"
            POST    | /submit            | https://site.example     | access_key=contact&message=Secret | Give its input name="email"
            POST    | /f/contact         | null                     | message=Secret              | Give its input name="email"
            POST    | /f/listed          | https://www.site.example | message=Secret              | Give its input name="email"
            POST    | /f/consent         | https://site.example     | message=x&topic=a&Secret=on | Give its input name="terms"
            POST    | /f/guarded         | https://site.example     | message=Secret              | no captcha answer in the field cf-turnstile-response
            POST    | /f/invisible       | https://site.example     | a=1&g-recaptcha-response=   | no captcha answer in the field g-recaptcha-response
            POST    | /f/strict          | https://site.example     | message=x&Secret=x          | remove forms.strict.strict
            POST    | /f/private         | https://site.example     | message=Secret              | remove forms.private.auth
            POST    | /f/wild            | https://www.site.example | fail=Secret                 | The ingest log shows the error.
            POST    | /f/contact         | https://site.example     | [object Object]             | Have the script send new FormData(form)
            GET     | /f/contact?Secret= | https://site.example     | ''                          | Add method="post"
            """)
    void theFifthBrowserWithOneCauseRaisesItWithTheFix(String method, String path, String site, String body, String fix)
            throws Exception {
        for (int visitor = 0; visitor < 5; visitor++) {
            assertThat(troubles()).isEmpty();
            send(browser(method, path, site).content(body));
        }
        assertThat(troubles()).singleElement().asString().contains(fix).doesNotContain("Secret");
    }

    @Test
    void filesOnAFormThatTakesNoneRaiseIt() throws Exception {
        for (int visitor = 0; visitor < 5; visitor++) {
            send(browser("POST", "/f/scarce", SITE)
                    .contentType(Posts.MULTIPART)
                    .content(Posts.parts(Posts.part("name=\"cv\"; filename=\"Secret.txt\"", "text"))));
        }
        assertThat(troubles())
                .singleElement()
                .asString()
                .contains("Set forms.scarce.uploads to true")
                .doesNotContain("Secret");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST | /f/contact | https://stranger.example          | email=a@b.example&message=x
            POST | /f/contact | https://site.example.evil.example | message=x
            GET  | /f/contact?a=1 | https://stranger.example      | ''
            GET  | /f/contact | https://site.example              | ''
            POST | /f/guess   | https://site.example              | message=x
            POST | /f/contact | https://site.example              | email=kit&message=x
            POST | /f/contact | https://site.example              | email=&message=
            POST | /f/contact | https://www.site.example          | message=x&_gotcha=bot
            POST | /f/consent | https://site.example              | message=x
            POST | /f/guarded | https://site.example              | message=x&cf-turnstile-response=
            POST | /f/server  | https://stranger.example          | message=x
            POST | /f/listed  | https://stranger.example          | message=x
            POST | /f/closed  | https://site.example              | message=x
            """)
    void strangersGuessesAndSlipsRaiseNothing(String method, String path, String site, String body) throws Exception {
        for (int visitor = 0; visitor < 10; visitor++) {
            assertThat(send(browser(method, path, site).content(body))).isGreaterThanOrEqualTo(400);
        }
        assertThat(troubles()).isEmpty();
    }

    @Test
    void botsAndOneStubbornVisitorRaiseNothing() throws Exception {
        for (int round = 0; round < 9; round++) {
            String agent = "Mozilla/5.0 Firefox/" + round;
            send(renamed(headers -> headers.remove("Sec-Fetch-Site")));
            send(renamed(headers -> headers.put("User-Agent", "Mozilla/5.0 HeadlessChrome/140")));
            send(renamed(headers -> headers.remove("Origin")));
            send(renamed(headers -> headers.putAll(Map.of("X-Forwarded-For", "198.51.100.1", "User-Agent", agent))));
        }
        assertThat(troubles()).isEmpty();
    }

    @Test
    void fiveVisitorsInAWeekCountThroughProcessesAndRestartsAndAPostAtAnyOfThemEndsIt() throws Exception {
        for (int day = 0; day < 5; day++) {
            try (TestIngest other = new TestIngest(() -> config, kafka, time)) {
                other.send(renamed(headers -> {}));
                other.report();
            }
            time.advance(Duration.ofHours(40));
        }
        assertThat(troubles()).hasSize(1);
        send(browser("POST", "/f/contact", SITE).content(GOOD));
        assertThat(troubles()).isEmpty();
        assertThat(kafka.all(RefusedBrowser.TYPE)).isEmpty();
    }

    @Test
    void anAcceptedPostBeginsTheCountAnewEvenIfAnotherProcessReportsLate() throws Exception {
        try (TestIngest other = new TestIngest(() -> config, kafka, time)) {
            for (int visitor = 0; visitor < 4; visitor++) {
                other.send(renamed(headers -> {}));
            }
            send(browser("POST", "/f/contact", SITE).content(GOOD));
            ingest.report();
            other.report();
        }
        refuse(4);
        assertThat(troubles()).isEmpty();
        refuse(1);
        assertThat(troubles()).hasSize(1);
    }

    @Test
    void itOutlastsTimeTrappedBotsAndOtherEditsAndEndsWhenItsOwnSettingsChange() throws Exception {
        refuse(5);
        time.advance(Duration.ofDays(30));
        assertThat(send(browser("POST", "/f/contact", SITE).content("_gotcha=bot")))
                .isEqualTo(200);
        config = Configs.of(YAML.replace("1/day", "2/day"));
        assertThat(troubles()).hasSize(1);
        config = Configs.of(YAML.replace("{email:", "{e-mail:"));
        assertThat(troubles()).isEmpty();
    }

    @Test
    void aLimitThatAllShareBehindAnUntrustedProxyIsToldThoughSomePostsGetThrough() throws Exception {
        for (int visitor = 0; visitor < 6; visitor++) {
            send(browser("POST", "/f/scarce", SITE).remoteAddress("172.18.0.2").content("n=" + visitor));
        }
        assertThat(troubles()).singleElement().asString().contains("Add 172.18.0.2 to trusted-proxies");
        send(browser("POST", "/f/scarce", SITE).content(GOOD));
        assertThat(troubles()).isEmpty();
        assertThat(kafka.all(PastTrouble.TYPE))
                .extracting(PastTrouble::kind)
                .containsExactly(Trouble.Kind.POSTS_REFUSED);
    }

    @Test
    void aProxyThatPassesOnNoAddressIsToldToo() throws Exception {
        for (int visitor = 0; visitor < 6; visitor++) {
            String agent = "Mozilla/5.0 Firefox/" + visitor;
            send(browser("POST", "/f/scarce", SITE, headers -> {
                        headers.remove("X-Forwarded-For");
                        headers.put("User-Agent", agent);
                    })
                    .content("n=" + visitor));
        }
        assertThat(troubles()).singleElement().asString().contains("have that proxy send X-Forwarded-For");
    }

    @Test
    void madeUpProxiesDoNotFillKafka() throws Exception {
        for (int post = 0; post < 100; post++) {
            String proxy = "10.0.0." + post / 2;
            send(browser("POST", "/f/scarce", SITE, headers -> headers.put("X-Forwarded-For", proxy))
                    .content("_subject=Empty"));
            ingest.report();
        }
        assertThat(kafka.all(RefusedBrowser.TYPE)).hasSize(20);
        assertThat(kafka.all(RefusalCount.TYPE))
                .singleElement()
                .satisfies(count -> assertThat(count.causes()).hasSize(2));
    }

    @Test
    void aProcessWhoseSettingsDifferForGoodErasesNoEvidence() throws Exception {
        Config own = Configs.of(YAML.replace("[127.0.0.1]", "[127.0.0.1, 10.0.0.1]"));
        try (TestIngest other = new TestIngest(() -> own, kafka, time)) {
            for (int visitor = 0; visitor < 6; visitor++) {
                refuse(1);
                troubles();
                other.report();
            }
        }
        assertThat(troubles()).hasSize(1);
    }

    @Test
    void aStrangerWhoClaimsToBeAProxyIsNotRecommended() throws Exception {
        for (int visitor = 0; visitor < 20; visitor++) {
            send(browser("POST", "/f/scarce", SITE)
                    .remoteAddress("198.51.100.7")
                    .content("n=" + visitor));
        }
        assertThat(troubles()).isEmpty();
    }

    @Test
    void aFloodIsCountedInFullWithFewWrites() throws Exception {
        for (int second = 0; second < 100; second++) {
            refuse(10);
            ingest.report();
        }
        assertThat(kafka.log("workers", 0))
                .filteredOn(record -> record.key().startsWith(RecordKind.REFUSED_BROWSER.prefix()))
                .hasSize(5);
        time.advance(Duration.ofMinutes(1));
        assertThat(counts()).containsExactly(Map.entry("the page does not send the required field email", 1000L));
        assertThat(kafka.log("workers", 0)).hasSizeLessThan(15);
    }

    @Test
    void theCountsOfAllProcessesAddUpByCauseAndGoAfterAWeek() throws Exception {
        try (TestIngest other = new TestIngest(() -> config, kafka, time)) {
            other.send(browser("POST", "/f/contact", SITE).content("email=kit&message=x"));
            other.report();
        }
        time.advance(Duration.ofDays(1));
        send(browser("POST", "/f/contact", SITE).content("email=&message=x"));
        send(browser("POST", "/f/contact", "https://stranger.example").content(GOOD));
        send(browser("POST", "/f/guess", SITE).content(GOOD));
        assertThat(counts())
                .containsExactly(
                        Map.entry("a field breaks its rules", 2L),
                        Map.entry("the site is not among the form's origins", 1L));

        time.advance(Duration.ofDays(7));
        ingest.report();
        assertThat(kafka.all(RefusalCount.TYPE)).isEmpty();
    }

    @Test
    void anUnlistedSiteIsNotedOnceFiveBrowsersHaveComeFromIt() throws Exception {
        for (int post = 0; post < 5; post++) {
            send(browser("POST", "/f/contact", "https://moved.example").content(GOOD));
            send(browser(
                            "POST",
                            "/f/contact",
                            "https://one.example",
                            headers -> headers.put("X-Forwarded-For", "192.0.2.1"))
                    .content(GOOD));
            send(browser("POST", "/f/contact", "https://bot.example", headers -> headers.remove("Sec-Fetch-Site"))
                    .content(GOOD));
        }
        for (int post = 0; post < 100; post++) {
            send(browser("POST", "/f/contact", "https://made-up" + post + ".example")
                    .content(GOOD));
        }
        assertThat(troubles()).isEmpty();

        assertThat(RefusalCount.busyUnlistedSites(kafka.all(RefusalCount.TYPE).stream(), time.instant()))
                .isEqualTo(Map.of("contact", List.of("https://moved.example")));
        assertThat(kafka.all(RefusalCount.TYPE).get(0).unlistedSites()).hasSize(30);
    }

    @Test
    void aRefusedBrowserKeepsItsSite() throws Exception {
        refuse(1);
        troubles();
        assertThat(kafka.all(RefusedBrowser.TYPE))
                .extracting(RefusedBrowser::site)
                .containsExactly(SITE);
    }

    private List<Map.Entry<String, Long>> counts() {
        ingest.report();
        return RefusalCount.totals(kafka.all(RefusalCount.TYPE).stream(), "contact", time.instant());
    }

    private void refuse(int browsers) throws Exception {
        for (int visitor = 0; visitor < browsers; visitor++) {
            assertThat(send(renamed(headers -> {}))).isEqualTo(422);
        }
    }

    private int send(MockHttpServletRequestBuilder request) throws Exception {
        time.advance(Duration.ofMillis(100));
        return ingest.send(request).getStatus();
    }

    private MockHttpServletRequestBuilder renamed(Consumer<Map<String, String>> change) {
        return browser("POST", "/f/contact", SITE, change).content(RENAMED);
    }

    private MockHttpServletRequestBuilder browser(String method, String path, String site) {
        return browser(method, path, site, headers -> {});
    }

    /** From one more visitor. */
    private MockHttpServletRequestBuilder browser(
            String method, String path, String site, Consumer<Map<String, String>> change) {
        visitors++;
        Map<String, String> headers = new HashMap<>(Map.of(
                "Origin",
                site,
                "Sec-Fetch-Site",
                "cross-site",
                "User-Agent",
                "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0",
                "X-Forwarded-For",
                "2001:db8:" + visitors + "::1"));
        change.accept(headers);
        MockHttpServletRequestBuilder request = request(HttpMethod.valueOf(method), path);
        headers.forEach(request::header);
        return request;
    }

    private List<String> troubles() {
        time.advance(Duration.ofMillis(1));
        ingest.report();
        return RefusedBrowser.troublesAmong(kafka.all(RefusedBrowser.TYPE).stream()).stream()
                .map(Trouble::text)
                .toList();
    }
}
