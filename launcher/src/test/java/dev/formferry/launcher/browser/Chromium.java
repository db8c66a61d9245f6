package dev.formferry.launcher.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.options.ColorScheme;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** The system's Chromium. Screenshots go to target/screenshots, to be looked at. */
final class Chromium implements AutoCloseable {
    /** What pages reported as an error: a script that threw, or something that their policy blocked. */
    final List<String> complaints = new CopyOnWriteArrayList<>();

    private final Playwright playwright;
    private final Browser browser;

    Chromium() {
        Path executable = onPath("chromium", "chromium-browser", "google-chrome");
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        browser = playwright
                .chromium()
                .launch(new BrowserType.LaunchOptions()
                        .setExecutablePath(executable)
                        .setArgs(List.of(
                                "--disable-quic",
                                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")));
    }

    /** Skips the test where a part is missing, except under CI, where a skipped test would pass for a green one. */
    static Path require(Path part, String what) {
        if (!Files.exists(part)) {
            String message = "Skipping browser tests: there is no " + what + ". .ci/run installs it.";
            assertThat(System.getenv("CI")).as(message).isNull();
            // Past System.err, which Maven sends to a file that nobody reads after a green build.
            new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8).println(message);
            Assumptions.abort(message);
        }
        return part;
    }

    static Path onPath(String... names) {
        return require(
                Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)))
                        .filter(Files::isExecutable)
                        .findFirst()
                        .orElse(Path.of(names[0])),
                names[0] + " on the PATH");
    }

    Page open(String url, boolean scripts) {
        Page page = browser.newContext(new Browser.NewContextOptions()
                        .setJavaScriptEnabled(scripts)
                        .setLocale("en-GB")
                        .setTimezoneId("UTC")
                        .setViewportSize(1200, 800))
                .newPage();
        page.onPageError(complaints::add);
        page.onConsoleMessage(message -> {
            if (message.text().contains("Content Security Policy")) {
                complaints.add(message.text());
            }
        });
        page.navigate(url);
        return page;
    }

    /** On a phone in dark mode and on a desktop. Neither may scroll sideways. */
    static void photograph(Page page, String name) {
        for (int width : List.of(375, 1200)) {
            page.setViewportSize(width, 700);
            page.emulateMedia(
                    new Page.EmulateMediaOptions().setColorScheme(width == 375 ? ColorScheme.DARK : ColorScheme.LIGHT));
            page.screenshot(new Page.ScreenshotOptions()
                    .setFullPage(true)
                    .setPath(Path.of("target", "screenshots", name + "-" + width + ".png")));
            assertThat((Integer) page.evaluate("document.documentElement.scrollWidth"))
                    .as(name)
                    .isLessThanOrEqualTo(width);
        }
    }

    @Override
    public void close() {
        playwright.close();
    }
}
