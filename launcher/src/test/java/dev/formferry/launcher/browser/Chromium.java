package dev.formferry.launcher.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.ColorScheme;
import dev.formferry.launcher.support.Tools;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** The system's Chromium. Screenshots go to target/screenshots, to be looked at. */
final class Chromium implements AutoCloseable {
    /** What pages reported as an error: a script that threw, or something that their policy blocked. */
    final List<String> complaints = new CopyOnWriteArrayList<>();

    static {
        PlaywrightAssertions.setDefaultAssertionTimeout(60_000);
    }

    /** By the arguments that each lacks. A browser takes seconds to start, so the tests of one JVM share it, each with contexts of its own. */
    private static final Map<List<String>, Browser> BROWSERS = new HashMap<>();

    private final Browser browser;

    Chromium() {
        this(List.of());
    }

    /** Playwright turns this cache off, since it cannot drive a page that has come back from it. */
    static Chromium withBackForwardCache() {
        return new Chromium(List.of("--disable-back-forward-cache"));
    }

    private Chromium(List<String> droppedArguments) {
        browser = BROWSERS.computeIfAbsent(droppedArguments, Chromium::launch);
    }

    private static Browser launch(List<String> droppedArguments) {
        Path executable = Tools.onPath("chromium", "chromium-browser", "google-chrome");
        Playwright playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        Runtime.getRuntime().addShutdownHook(new Thread(playwright::close));
        return playwright
                .chromium()
                .launch(new BrowserType.LaunchOptions()
                        .setExecutablePath(executable)
                        .setIgnoreDefaultArgs(droppedArguments)
                        .setArgs(List.of(
                                "--disable-quic",
                                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")));
    }

    Page open(String url, boolean scripts) {
        return open(url, new Browser.NewContextOptions().setJavaScriptEnabled(scripts));
    }

    Page openOnAPhone(String url) {
        Page page = open("about:blank", true);
        page.setViewportSize(375, 700);
        page.navigate(url);
        return page;
    }

    Page openAs(String userAgent, String url) {
        return open(url, new Browser.NewContextOptions().setUserAgent(userAgent));
    }

    private Page open(String url, Browser.NewContextOptions options) {
        Page page = browser.newContext(options.setIgnoreHTTPSErrors(true)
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

    static void fill(Page page, String label, String value) {
        page.getByLabel(label, new Page.GetByLabelOptions().setExact(true))
                .first()
                .fill(value);
    }

    static void press(Page page, String button) {
        page.getByRole(
                        AriaRole.BUTTON,
                        new Page.GetByRoleOptions().setName(button).setExact(true))
                .click();
    }

    /** On a phone in dark mode and on a desktop. Neither may scroll sideways. */
    static void photograph(Page page, String name) {
        int before = page.viewportSize().width;
        for (int width : before == 375 ? List.of(1200, 375) : List.of(375, 1200)) {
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
        browser.contexts().forEach(BrowserContext::close);
    }
}
