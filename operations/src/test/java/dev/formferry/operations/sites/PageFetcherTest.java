package dev.formferry.operations.sites;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.testing.TestSite;
import dev.formferry.model.time.TimeSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PageFetcherTest {
    @AutoClose
    private final TestSite site = new TestSite();

    private final PageFetcher fetcher = new PageFetcher(TimeSource.SYSTEM);

    @Test
    void redirectsOfBothKindsLeadToThePageAndItsOwnAddress() {
        WebAddress page = site.page("/new/", "<form></form><meta http-equiv=refresh content='600; url=/logout'>");
        site.page("/alias", "<meta http-equiv=Refresh content=\"0; URL='new/'\">");
        assertThat(fetcher.fetch(redirect("/old", "/alias")).address()).isEqualTo(page);
    }

    @Test
    void theCharsetAndTheCompressionAreTheServers() throws IOException {
        byte[] html = gzip("<title>お名前</title>".getBytes("Shift_JIS"));
        WebAddress page = site.answer(
                "/", 200, Map.of("Content-Type", "text/html;charset=\"Shift_JIS\"", "Content-Encoding", "gzip"), html);
        assertThat(fetcher.fetch(page).html().title()).isEqualTo("お名前");
        WebAddress odd = site.answer(
                "/odd",
                200,
                Map.of("Content-Type", "text/html; charset=none"),
                "<meta charset=latin1><title>é</title>".getBytes(ISO_8859_1));
        assertThat(fetcher.fetch(odd).html().title()).isEqualTo("é");
    }

    @Test
    void eachFailureNamesItsCause() throws IOException {
        assertFails(site.address("/gone"), "answered with HTTP 404");
        assertFails(redirect("/loop", "/loop"), "redirects more than 5 times");
        assertFails(redirect("/file", "file:///etc/hostname"), "no http or https address");
        assertFails(site.answer("/pdf", 200, Map.of("Content-Type", "application/pdf"), new byte[1]), "not HTML");
        assertFails(
                site.answer("/bomb", 200, Map.of("Content-Encoding", "gzip"), gzip(new byte[6 << 20])),
                "larger than 5 MiB");
        WebAddress closed = site.address("/");
        site.close();
        assertFails(closed, "nothing accepts connections");
    }

    @Test
    void anEndlessPageIsCutOffAndItsConnectionClosed() throws InterruptedException {
        CountDownLatch hungUp = new CountDownLatch(1);
        assertFails(
                site.on("/", exchange -> {
                    exchange.sendResponseHeaders(200, 0);
                    try {
                        while (true) {
                            exchange.getResponseBody().write(new byte[65536]);
                        }
                    } finally {
                        hungUp.countDown();
                    }
                }),
                "larger than 5 MiB");
        assertThat(hungUp.await(30, TimeUnit.SECONDS)).isTrue();
    }

    @Test
    void aPageThatNeverEndsIsGivenUp() {
        WebAddress page = site.on("/", exchange -> {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().flush();
            TimeSource.SYSTEM.sleep(Duration.ofDays(1));
        });
        assertThatThrownBy(() -> new PageFetcher(TimeSource.SYSTEM, Duration.ofMillis(200), any -> false).fetch(page))
                .hasMessageContaining("did not answer in time");
    }

    @Test
    void aPublicPageCannotRedirectToAPrivateAddress() {
        site.page("/inside", "");
        WebAddress outside = redirect("/", site.address("/inside").toString().replace("127.0.0.1", "127.0.0.2"));
        PageFetcher guarded = new PageFetcher(
                TimeSource.SYSTEM,
                Duration.ofSeconds(15),
                address -> address.getHostAddress().equals("127.0.0.2"));
        assertThatThrownBy(() -> guarded.fetch(outside)).hasMessageContaining("redirects to a private address");
    }

    private void assertFails(WebAddress page, String cause) {
        assertThatThrownBy(() -> fetcher.fetch(page))
                .isInstanceOf(Problem.class)
                .hasMessageContainingAll(page.toString(), cause);
    }

    private WebAddress redirect(String path, String target) {
        return site.answer(path, 301, Map.of("Location", target), new byte[0]);
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
            out.write(plain);
        }
        return zipped.toByteArray();
    }
}
