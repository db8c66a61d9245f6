package dev.formferry.console;

import static dev.formferry.console.index.TestIndex.submission;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import dev.formferry.console.index.TestIndex;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The routes of the API that only read the index. */
class ConsoleApiTest {
    @TempDir
    static Path folder;

    @AutoClose
    private static TestIndex index;

    @AutoClose
    private static TestConsole console;

    @BeforeAll
    static void start() throws IOException {
        index = new TestIndex(folder);
        console = new TestConsole(folder, "{contact: {to: a@example.com}}");
    }

    @Test
    void guessingIsThrottled() throws Exception {
        List<Integer> answers = new ArrayList<>();
        for (int n = 0; n < 11; n++) {
            answers.add(statusFor("guess" + n));
        }

        assertThat(answers).startsWith(401).endsWith(401, 429);
        assertThat(statusFor("token")).isEqualTo(429);
    }

    @Test
    void pagesComeNewestFirstWithoutGapOrRepeat() throws Exception {
        List<Submission> posted = IntStream.range(0, 25)
                .mapToObj(n -> index.add(submission(n / 3, "paged")))
                .toList();
        posted.forEach(index::send);

        List<JsonNode> seen = new ArrayList<>();
        String after = "";
        do {
            JsonNode page = JsonMapper.shared()
                    .readTree(body(get("/api/submissions?form=paged&state=sent&limit=10&after=" + after)));
            page.path("items").forEach(seen::add);
            after = page.path("next").isNull() ? "" : page.path("next").asString();
        } while (!after.isEmpty());

        assertThat(seen)
                .extracting(item -> item.path("id").asString())
                .containsExactlyInAnyOrderElementsOf(
                        posted.stream().map(Submission::id).toList());
        assertThat(seen.stream()
                        .map(item -> Instant.parse(item.path("receivedAt").asString()))
                        .toList())
                .isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(ids("form=paged&to=2020-01-01", "")).isEmpty();
        for (String query : List.of("state=lost", "limit=0", "after=x", "from=yesterday")) {
            assertThat(console.api(get("/api/submissions?" + query)).getStatus())
                    .as(query)
                    .isEqualTo(400);
        }
    }

    @Test
    void searchTakesAnyTextAndIgnoresCaseAndAccents() throws Exception {
        String id = index.add(submission(
                        0,
                        "search",
                        Field.of("note", "Zoë Müller, Große Straße 5, Łódź. zoe.m@visitor.example 東京に住んでいます 🚢")))
                .id();
        index.add(submission(1, "search", Field.of("note", "Someone else")));

        assertThat(List.of(
                        "zoe",
                        "MULLER zoë",
                        "strasse",
                        "lodz",
                        "Müll",
                        "zoe.m@visitor.example",
                        "住んで",
                        "🚢",
                        "\"zoe",
                        "zoe*",
                        "(zoe) -muller:",
                        id))
                .allSatisfy((ThrowingConsumer<String>)
                        text -> assertThat(ids("form=search", text)).as(text).containsExactly(id));
        assertThat(List.of("zoe OR else", "NEAR(", "'; drop table search; --", "\"", "%", "\0"))
                .allSatisfy((ThrowingConsumer<String>)
                        text -> assertThat(ids("form=search", text)).as(text).isEmpty());
        assertThat(ids("form=contact", "lodz")).isEmpty();
        assertThat(ids("state=dead", "lodz")).isEmpty();
    }

    @Test
    void exportsKeepFormulasAsText() throws Exception {
        String first = index.add(submission(
                        0,
                        "export",
                        Field.of("name", "=cmd()"),
                        Field.of("note", "Grüße, \"du\"\nline"),
                        Field.of("@sum", "-1")))
                .id();
        index.add(submission(1, "export", Field.of("name", "Plain"), new Field("tags", List.of("a", "b"), true)));

        String csv = body(get("/api/export.csv?form=export"));

        assertThat(csv).startsWith("\uFEFF\"id\",").endsWith("\r\n");
        List<CSVRecord> rows = CSVFormat.EXCEL
                .builder()
                .setHeader()
                .get()
                .parse(new StringReader(csv.substring(1)))
                .getRecords();
        assertThat(rows)
                .extracting(
                        row -> row.get("name"), row -> row.get("note"), row -> row.get("'@sum"), row -> row.get("tags"))
                .containsExactlyInAnyOrder(
                        tuple("Plain", "", "", "a, b"), tuple("'=cmd()", "Grüße, \"du\"\nline", "'-1", ""));
        assertThat(body(get("/api/export.jsonl?form=export"))
                        .lines()
                        .map(JsonMapper.shared()::readTree)
                        .filter(line -> line.path("id").asString().equals(first)))
                .extracting(line -> line.at("/fields/name").asString())
                .containsExactly("=cmd()");
    }

    /** The guesses come from a client of their own, so that the other tests are not throttled. */
    private static int statusFor(String token) throws Exception {
        return console.send(
                        get("/api/submissions").remoteAddress("127.0.0.2").header("Authorization", "Bearer " + token))
                .getStatus();
    }

    private static List<String> ids(String query, String text) throws Exception {
        return JsonMapper.shared()
                .readTree(body(get("/api/submissions?" + query + "&q={text}", text)))
                .path("items")
                .valueStream()
                .map(item -> item.path("id").asString())
                .toList();
    }

    private static String body(MockHttpServletRequestBuilder request) throws Exception {
        MockHttpServletResponse answer = console.api(request);
        assertThat(answer.getStatus()).isEqualTo(200);
        return answer.getContentAsString(UTF_8);
    }
}
