package dev.formferry.launcher.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A visitor's side of one port. */
public record Site(int port) {
    public static final String URLENCODED = "application/x-www-form-urlencoded";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public record Reply(int status, HttpHeaders headers, String body) {
        public JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }

        public String header(String name) {
            return headers.firstValue(name).orElse(null);
        }

        public Reply expect(int expected) {
            assertThat(status).as(body).isEqualTo(expected);
            return this;
        }

        public String id() {
            return expect(200).json().path("id").asString();
        }
    }

    public String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    public Reply get(String path, String... headers) {
        return send("GET", path, HttpRequest.BodyPublishers.noBody(), headers);
    }

    /** @param body already urlencoded, unless the headers name another type */
    public Reply post(String path, String body, String... headers) {
        return send("POST", path, HttpRequest.BodyPublishers.ofString(body), headers);
    }

    /** Posts a submission unlike any other, and returns its id. */
    public String submit(String form) {
        return submit(form, "message=Hello");
    }

    public String submit(String form, String body) {
        return post("/f/" + form, body + "&probe=" + UUID.randomUUID()).id();
    }

    public List<String> submit(String form, int count) {
        return Stack.inParallel(Math.min(count, 16), count, () -> submit(form));
    }

    public Reply upload(String path, String field, Map<String, byte[]> files, String... headers) {
        List<byte[]> pieces = new ArrayList<>(
                List.of(("--cut\r\nContent-Disposition: form-data; name=\"probe\"\r\n\r\n" + UUID.randomUUID())
                        .getBytes(UTF_8)));
        files.forEach((name, content) -> pieces.addAll(List.of(
                ("\r\n--cut\r\nContent-Disposition: form-data; name=\"" + field + "\"; filename=\"" + name
                                + "\"\r\n\r\n")
                        .getBytes(UTF_8),
                content)));
        pieces.add("\r\n--cut--\r\n".getBytes(UTF_8));
        return send(
                "POST",
                path,
                HttpRequest.BodyPublishers.ofByteArrays(pieces),
                Stream.concat(Stream.of("Content-Type", "multipart/form-data; boundary=cut"), Stream.of(headers))
                        .toArray(String[]::new));
    }

    public Reply send(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url(path)))
                .timeout(Duration.ofSeconds(60))
                .method(method, body)
                .header("Content-Type", URLENCODED);
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        try {
            HttpResponse<String> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), response.headers(), response.body());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } catch (InterruptedException stopped) {
            throw new IllegalStateException(stopped);
        }
    }
}
