package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What the spam checks cost: in throughput, and on the texts that are hardest for them. */
final class SpamChecks {

    private static final int PAIRS = 301;

    private static final Duration ROUND = Duration.ofMillis(300);

    private static final String FIELDS =
            "{name: 'required|string|max:100', email: required|email, message: 'required|string|max:5000'}";

    private static final String FORMS = """
            mail: {driver: inbox}
            forms:
              signs: {to: owner@example.test, rate-limit: none, fields: %1$s}
              plain: {to: owner@example.test, rate-limit: none, fields: %1$s, spam-filter: false}
              words: {to: owner@example.test, rate-limit: none, blocked: {words: [casino, aaa, pot, казино, 赌场]}}
            """.formatted(FIELDS);

    /** Each is repeated to the wanted size. They begin a match again and again, or grow when they are normalized. */
    private static final List<String> HARD_TEXTS = List.of(
            "a",
            "рот ",
            "[url=http://a",
            "[url]http://aaaa[b]",
            "<a href=http://a>",
            "\u0301\u0316",
            "ﷺ",
            "İΣ",
            "a\u200b",
            "aB ");

    private SpamChecks() {}

    static void measure(Rig rig, Report report) throws Exception {
        Product product = new Product(rig, Rig.port(), 1);
        Files.writeString(rig.folder.resolve("formferry.yml"), FORMS);
        product.start("broker");
        product.start("ingest");
        for (int round = 0; round < 150; round++) {
            rate(product, round % 2 == 0 ? "signs" : "plain");
        }
        List<Double> shares = new ArrayList<>();
        // Short rounds in turns, with each form first in every other pair, since the machine's own speed drifts.
        for (int pair = 0; pair < PAIRS; pair++) {
            double first = rate(product, pair % 2 == 0 ? "signs" : "plain");
            double second = rate(product, pair % 2 == 0 ? "plain" : "signs");
            shares.add(100 * (pair % 2 == 0 ? first / second : second / first));
        }
        report.add("Accepted with the spam signs, share of the rate without", shares, "%");
        for (int kib : List.of(250, 25)) {
            List<Double> millis = new ArrayList<>();
            for (String text : HARD_TEXTS) {
                millis.add(answerTime(product, text.repeat(kib * 1024 / text.getBytes(UTF_8).length)));
            }
            report.add("Answer time for a hard text of " + kib + " KiB", millis, " ms");
        }
    }

    private static double rate(Product product, String form) throws IOException {
        Visitors.Result result = Visitors.flatOut(product.port, form, ROUND);
        return result.accepted() / result.seconds();
    }

    private static double answerTime(Product product, String text) throws IOException, InterruptedException {
        HttpClient client = HttpClient.newHttpClient();
        List<Double> millis = new ArrayList<>();
        for (int post = 0; post < 9; post++) {
            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + product.port + "/f/words"))
                    .header("Accept", "application/json")
                    .header("Content-Type", "application/x-www-form-urlencoded")
                    .POST(HttpRequest.BodyPublishers.ofString("n=" + post + "&name=" + URLEncoder.encode(text, UTF_8)))
                    .build();
            long start = System.nanoTime();
            HttpResponse<String> answer = client.send(request, HttpResponse.BodyHandlers.ofString());
            millis.add(Rig.secondsSince(start) * 1000);
            if (answer.statusCode() != 200) {
                throw new IOException("A post was not accepted: " + answer.body());
            }
        }
        return Report.median(millis);
    }
}
