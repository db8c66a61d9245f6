package dev.formferry.launcher.browser;

import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.WebStub;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Serves a folder as another origin, with the address that its pages post to replaced by the test's. */
final class StaticSites {
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html; charset=utf-8", "js", "text/javascript; charset=utf-8", "css", "text/css");

    private StaticSites() {}

    static WebStub serve(Path folder, Site formferry) {
        return new WebStub(call -> {
            Path file = folder.resolve(call.path().substring(1));
            String type = TYPES.getOrDefault(call.path().replaceFirst(".*\\.", ""), "text/plain");
            return Files.isRegularFile(file)
                    ? new WebStub.Reply(
                            200,
                            Files.readString(file).replace("http://localhost:8080", formferry.url("")),
                            Map.of("Content-Type", type, "Access-Control-Allow-Origin", "*"))
                    : WebStub.Reply.of(404, "");
        });
    }
}
