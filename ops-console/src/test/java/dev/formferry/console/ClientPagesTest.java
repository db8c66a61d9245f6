package dev.formferry.console;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.console.forms.FormStore;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.tokens.TokenFile;
import jakarta.servlet.http.Cookie;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What the pages and the API show and change for a client. {@link RouteRightsTest} has who may open them. */
class ClientPagesTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    @AutoClose
    private TestBrowser browser;

    private Cookie admin;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "");
        here.file("""
                defaults: {to: a@example.com}
                relays: {own: {driver: inbox}}
                clients: {bakery: {title: The Bakery, people: {bo@example.com: manager}}, clinic: {}}
                forms: {visits: {client: clinic, auth: token}}
                """);
        here.one
                .get(FormStore.class)
                .create("orders", JsonMapper.shared().createObjectNode().put("client", "bakery"));
        browser = TestBrowser.at(here);
        admin = browser.logIn("admin");
    }

    @Test
    void listsExportsAndErasureKeepToTheChosenClient() throws Exception {
        Submission order = here.post("orders", "kit@example.com");
        Submission visit = here.post("visits", "kit@example.com");
        here.one.indexer.awaitCurrent(Duration.ZERO);

        for (String path : List.of("/inbox", "/export.csv", "/erase?email=kit@example.com")) {
            assertThat(browser.sendAs(admin, get(path).param("client", "bakery"))
                            .getContentAsString())
                    .as(path)
                    .contains(order.id())
                    .doesNotContain(visit.id());
        }
        assertThat(browser.api(get("/api/submissions?client=bakry")).getStatus())
                .isEqualTo(400);

        assertThat(browser.sendAs(
                                admin,
                                post("/erase").param("email", "kit@example.com").param("client", "bakery"))
                        .getContentAsString())
                .as("the receipt")
                .contains("Erased 1 submission.", order.id());
        assertThat(here.leftOf(order)).isEmpty();
        assertThat(here.leftOf(visit)).contains(RecordKind.SUBMISSION);
    }

    @Test
    void aManagersPostChangesNothingButWhatTheirEditorHas() throws Exception {
        Cookie manager = browser.logIn("bo@example.com");
        Map<String, String> inputs = inputsOf(page(manager, "/forms/orders/edit"));
        assertThat(inputs)
                .containsKeys("to", "subject", "blocked.words")
                .doesNotContainKeys("relay", "client", "viewers");
        inputs.putAll(Map.of(
                "to", "baker@example.com",
                "relay", "own",
                "client", "clinic",
                "from", "boss@example.com",
                "viewers", "friend@example.com",
                "webhooks[0].url", "https://hooks.example/in",
                "captcha.provider", "altcha"));

        assertThat(save(manager, inputs).getStatus()).isEqualTo(303);

        assertThat(stored())
                .isEqualTo(JsonMapper.shared().readTree("{\"client\": \"bakery\", \"to\": [\"baker@example.com\"]}"));
    }

    @Test
    void savingAgainAfterAStaleRefusalKeepsTheOtherPersonsChange() throws Exception {
        Cookie manager = browser.logIn("bo@example.com");
        Map<String, String> mine = inputsOf(page(manager, "/forms/orders/edit"));
        Map<String, String> theirs = inputsOf(page(admin, "/forms/orders/edit"));
        theirs.put("subject", "An order");
        save(admin, theirs);
        mine.put("success-message", "Thank you");

        MockHttpServletResponse refusal = save(manager, mine);
        assertThat(refusal.getStatus()).isEqualTo(412);
        save(manager, inputsOf(Jsoup.parse(refusal.getContentAsString())));

        assertThat(stored().toString()).contains("An order", "Thank you");
    }

    @Test
    void theListOfFormsIsGroupedSearchedAndPaged() throws Exception {
        here.file("defaults: {to: a@example.com}\nclients: {bakery: {title: The Bakery}}\nforms:\n"
                + IntStream.range(0, 2_000)
                        .mapToObj("  form-%d: {}\n"::formatted)
                        .collect(joining()));

        Document first = page(admin, "/forms");
        assertThat(first.html()).hasSizeLessThan(50_000);
        Document second = page(admin, first.select("[rel=next]").attr("href"));
        assertThat(second.select(".entry code").eachText())
                .isNotEmpty()
                .doesNotContainAnyElementsOf(first.select(".entry code").eachText());
        assertThat(page(admin, "/forms?q=FORM-1999").select(".entry code").eachText())
                .containsExactly("form-1999");
        assertThat(page(admin, "/forms?client=bakery").select("h2, .entry code").eachText())
                .containsExactly("The Bakery", "orders");
    }

    @Test
    void aFormsPageListsTheTokensOfTheFileToo() throws Exception {
        Files.writeString(folder.resolve(TokenFile.NAME), """
                version: 1
                tokens: [{id: abcd1234, form: visits, sha256: a, created: '2040-01-01T00:00:00Z'}]
                """);

        assertThat(page(admin, "/forms/visits").text()).contains("abcd1234", TokenFile.NAME);
    }

    private Document page(Cookie login, String address) throws Exception {
        return Jsoup.parse(browser.send(get(address).cookie(login)).getContentAsString());
    }

    private static Map<String, String> inputsOf(Document editor) {
        Map<String, String> inputs = new HashMap<>();
        editor.expectForm("form.editor").formData().forEach(input -> inputs.put(input.key(), input.value()));
        return inputs;
    }

    private MockHttpServletResponse save(Cookie login, Map<String, String> inputs) throws Exception {
        MockHttpServletRequestBuilder request = post("/forms/orders/edit").cookie(login);
        inputs.forEach(request::param);
        return browser.send(request);
    }

    private JsonNode stored() {
        return JsonMapper.shared()
                .readTree(here.kafka.all(FormRecords.FORM).get(0).settings());
    }
}
