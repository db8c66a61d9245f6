package dev.formferry.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The console's API over 500,000 submissions. */
final class ConsoleAtScale {
    private static final int SUBMISSIONS = 500_000;
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private ConsoleAtScale() {}

    static void measure(Rig rig, Report report) throws Exception {
        Sink sink = new Sink(rig);
        Product product = new Product(rig, sink.port, 16);
        product.start("broker");
        List<Product.Role> feeders = List.of(product.start("ingest"), product.start("worker"));
        sink.awaitExactly(Visitors.flatOut(product.port, SUBMISSIONS).accepted());
        feeders.forEach(role -> Rig.stop(role.process()));
        long start = System.nanoTime();
        // Far less than the export's size, so one that held its rows would end the process.
        Product.Role console = product.start("console", "-Xmx96m");
        report.add("Console, building the index of 500,000", Rig.secondsSince(start), " s");
        Map<String, String> queries = new LinkedHashMap<>();
        queries.put("list", "");
        queries.put("list by form and state", "form=contact&state=sent");
        queries.put(
                "search for one address",
                "q=" + URLEncoder.encode("visitor" + (Posts.count() - 123_456) + "@example.test", UTF_8));
        queries.put("search for three common words", "q=ferry+ticket+refund");
        queries.put("search for a word that all have, in a state that none has", "q=hello&state=dead");
        queries.put("search for the start of 500,000 different words", "q=visit");
        for (Map.Entry<String, String> query : queries.entrySet()) {
            List<Double> millis = new ArrayList<>();
            for (int round = 0; round < 31; round++) {
                long asked = System.nanoTime();
                lines(console, "/api/submissions?" + query.getValue());
                millis.add(Rig.secondsSince(asked) * 1000);
            }
            report.add("Console, " + query.getKey(), millis.subList(10, 31), " ms");
        }
        for (String format : List.of("csv", "jsonl")) {
            long asked = System.nanoTime();
            if (lines(console, "/api/export." + format) < SUBMISSIONS) {
                throw new IllegalStateException("The export is not whole");
            }
            report.add("Console, " + format + " export of all, in a 96 MB heap", Rig.secondsSince(asked), " s");
        }
    }

    private static long lines(Product.Role console, String path) throws Exception {
        HttpResponse<Stream<String>> response = HTTP.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + console.opsPort() + path))
                        .header("Authorization", "Bearer " + Product.ADMIN_TOKEN)
                        .build(),
                HttpResponse.BodyHandlers.ofLines());
        if (response.statusCode() != 200) {
            throw new IOException(path + " answered " + response.statusCode());
        }
        return response.body().count();
    }
}
