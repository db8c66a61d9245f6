package dev.formferry.bench;

import java.io.IOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The console over 500,000 submissions, and over ten times as many. */
final class ConsoleAtScale {
    private static final List<Integer> SIZES = List.of(500_000, 5_000_000);
    private static final Pattern CSRF = Pattern.compile("name=\"_csrf\" value=\"([^\"]+)");

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .build();
    private final Product.Role console;

    private ConsoleAtScale(Product.Role console) {
        this.console = console;
    }

    static void measure(Rig rig, Report report) throws Exception {
        Product product = new Product(rig, Rig.port(), 16);
        product.start("broker");
        // Any role makes the topics.
        Rig.stop(product.start("ingest").process());
        try (Past past = new Past(product.kafka(), Collections.max(SIZES))) {
            for (int size : SIZES) {
                past.growTo(size);
                String name = String.format(Locale.ROOT, "Console of %,d, ", size);
                long start = System.nanoTime();
                // Far less than an export's size, so one that held its rows would end the process.
                Product.Role console = product.start("console", "-XX:+UseSerialGC -Xmx96m");
                report.add(name + "building the index", Rig.secondsSince(start), " s");
                new ConsoleAtScale(console).ask(name, size, report);
                report.add(name + "live heap", product.liveHeapMegabytes(console), " MB");
                Rig.stop(console.process());
                Path index = rig.folder.resolve("data/console.db");
                report.add(name + "the index's file", Files.size(index) / 1e6, " MB");
                Files.delete(index);
            }
        }
    }

    private void ask(String name, int size, Report report) throws Exception {
        logIn();
        Map<String, String> paths = new LinkedHashMap<>();
        paths.put("overview page", "/");
        paths.put("list", "/api/submissions");
        paths.put("list by form and state", "/api/submissions?form=contact&state=sent");
        paths.put("search for one address", "/api/submissions?q=visitor123456%40example.test");
        paths.put("search for three common words", "/api/submissions?q=ferry+ticket+refund");
        paths.put("search for a word that all have, in a state that none has", "/api/submissions?q=hello&state=dead");
        paths.put("search for the start of a different word in each", "/api/submissions?q=visit");
        for (Map.Entry<String, String> path : paths.entrySet()) {
            List<Double> millis = new ArrayList<>();
            for (int round = 0; round < 11; round++) {
                long asked = System.nanoTime();
                lines(path.getValue());
                millis.add(Rig.secondsSince(asked) * 1000);
            }
            report.add(name + path.getKey(), millis.subList(4, 11), " ms");
        }
        // CSV has a header line.
        report.add(name + "export of all as CSV", secondsToExport("csv?state=sent", size + 1), " s");
        report.add(name + "export of all as JSON Lines", secondsToExport("jsonl?state=sent", size), " s");
        report.add(name + "export of that last search, which finds all", secondsToExport("jsonl?q=visit", size), " s");
    }

    private double secondsToExport(String formatAndQuery, int expectedLines) throws Exception {
        long asked = System.nanoTime();
        if (lines("/api/export." + formatAndQuery) != expectedLines) {
            throw new IllegalStateException("The export is not whole");
        }
        return Rig.secondsSince(asked);
    }

    private void logIn() throws Exception {
        String page = http.send(request("/login").build(), HttpResponse.BodyHandlers.ofString())
                .body();
        String csrf = CSRF.matcher(page).results().findFirst().orElseThrow().group(1);
        http.send(
                request("/login")
                        .header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(HttpRequest.BodyPublishers.ofString("token=" + Product.ADMIN_TOKEN + "&_csrf=" + csrf))
                        .build(),
                HttpResponse.BodyHandlers.discarding());
    }

    private long lines(String path) throws Exception {
        HttpResponse<Stream<String>> response = http.send(
                request(path)
                        .header("Authorization", "Bearer " + Product.ADMIN_TOKEN)
                        .build(),
                HttpResponse.BodyHandlers.ofLines());
        if (response.statusCode() != 200) {
            throw new IOException(path + " answered " + response.statusCode());
        }
        return response.body().count();
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + console.opsPort() + path));
    }
}
