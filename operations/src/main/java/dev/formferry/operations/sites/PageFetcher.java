package dev.formferry.operations.sites;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Network;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.web.outbound.Outbound;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jsoup.Jsoup;
import org.jspecify.annotations.Nullable;
import org.springframework.util.MimeType;

/**
 * Fetches a page within limits of size, time and redirects.
 *
 * @param patience the time limit for the whole fetch, redirects included
 * @param isPrivate tells the addresses that a public page may not redirect to
 */
public record PageFetcher(TimeSource time, Duration patience, Predicate<InetAddress> isPrivate) {
    private static final int LARGEST = 5 * 1024 * 1024;
    private static final int MOST_REDIRECTS = 5;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    public PageFetcher(TimeSource time) {
        this(time, Duration.ofSeconds(15), Network::isPrivate);
    }

    /** @throws Problem if the page cannot be read. That says nothing about its forms */
    public Page fetch(WebAddress first) {
        try {
            return follow(first);
        } catch (IOException failure) {
            throw new Problem("The page " + first + " could not be read: " + Outbound.explain(failure) + ".", failure);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new Problem("The check of " + first + " was stopped.", stopped);
        }
    }

    private Page follow(WebAddress first) throws IOException, InterruptedException {
        Stopwatch spent = time.stopwatch();
        WebAddress address = first;
        for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
            if (!address.canBeCalled()) {
                throw new IOException("HTTP does not allow its host name");
            }
            // Whoever runs the site must not be able to send us to this machine's own network.
            if (redirects > 0 && isInAPrivateNetwork(address) && !isInAPrivateNetwork(first)) {
                throw new IOException("it redirects to a private address");
            }
            ByteArrayOutputStream body = new ByteArrayOutputStream();
            HttpResponse<Void> response = get(address, body, patience.minus(spent.elapsed()));
            Optional<WebAddress> next;
            if (REDIRECTS.contains(response.statusCode())) {
                next = response.headers().firstValue("Location").flatMap(address::resolve);
            } else {
                Page page = parse(address, response, body.toByteArray());
                next = page.refreshTarget();
                if (next.isEmpty()) {
                    return page;
                }
            }
            address = next.orElseThrow(() -> new IOException("it redirects to no http or https address"));
        }
        throw new IOException("it redirects more than " + MOST_REDIRECTS + " times");
    }

    private static HttpResponse<Void> get(WebAddress address, ByteArrayOutputStream body, Duration patience)
            throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(address.uri())
                .header("User-Agent", "Formferry")
                .header("Accept", "text/html,application/xhtml+xml")
                .build();
        return Outbound.send(
                request,
                HttpResponse.BodyHandlers.ofByteArrayConsumer(piece -> {
                    piece.ifPresent(body::writeBytes);
                    if (body.size() > LARGEST) {
                        throw new UncheckedIOException(tooLarge());
                    }
                }),
                patience);
    }

    private static Page parse(WebAddress address, HttpResponse<Void> response, byte[] body) throws IOException {
        if (response.statusCode() / 100 != 2) {
            throw new IOException("it was answered with HTTP " + response.statusCode());
        }
        String type = response.headers().firstValue("Content-Type").orElse("text/html");
        if (!Text.lowerCase(type).contains("html")) {
            throw new IOException("it is not HTML");
        }
        // A bucket that holds compressed files serves them so to every client.
        String encoding = response.headers().firstValue("Content-Encoding").orElse("");
        byte[] html = encoding.equalsIgnoreCase("gzip") ? unzip(body) : body;
        return new Page(address, Jsoup.parse(new ByteArrayInputStream(html), charsetIn(type), address.toString()));
    }

    private static byte[] unzip(byte[] body) throws IOException {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body))) {
            byte[] html = in.readNBytes(LARGEST + 1);
            if (html.length > LARGEST) {
                throw tooLarge();
            }
            return html;
        }
    }

    /** Returns null if the header names no known charset. Jsoup then looks for the charset in the page itself. */
    private static @Nullable String charsetIn(String type) {
        try {
            Charset charset = MimeType.valueOf(type).getCharset();
            return charset == null ? null : charset.name();
        } catch (IllegalArgumentException unknown) {
            return null;
        }
    }

    private boolean isInAPrivateNetwork(WebAddress address) throws IOException {
        return Stream.of(InetAddress.getAllByName(address.uri().getHost())).anyMatch(isPrivate);
    }

    private static IOException tooLarge() {
        return new IOException("it is larger than 5 MiB");
    }
}
