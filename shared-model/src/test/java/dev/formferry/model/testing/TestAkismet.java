package dev.formferry.model.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Akismet as its OpenAPI description has it, on this machine. It takes "casino" for spam. */
public final class TestAkismet implements AutoCloseable {

    public static final String KEY = "right-key";

    public record Call(String method, Map<String, String> parameters) {}

    public final List<Call> calls = new CopyOnWriteArrayList<>();

    /** Runs before each answer. */
    public volatile Runnable delay = () -> {};

    public volatile boolean down;

    private final TestSite site = new TestSite();

    public TestAkismet() {
        Stream.of("verify-key", "comment-check", "submit-spam", "submit-ham")
                .forEach(method -> site.on("/1.1/" + method, exchange -> answer(method, exchange)));
    }

    /** A form's setting, as YAML. */
    public String setting(String key) {
        return "akismet: {key: " + key + ", site: 'https://site.example', url: '" + site.address("/") + "'}";
    }

    public List<Call> calls(String start) {
        return calls.stream().filter(call -> call.method.startsWith(start)).toList();
    }

    private void answer(String method, HttpExchange exchange) throws IOException {
        Map<String, String> parameters = Stream.of(
                        new String(exchange.getRequestBody().readAllBytes(), UTF_8).split("&", -1))
                .map(pair -> pair.split("=", 2))
                .collect(toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
        calls.add(new Call(method, parameters));
        delay.run();
        String answer = switch (method) {
            case "verify-key" -> "valid";
            case "comment-check" ->
                String.valueOf(parameters.getOrDefault("comment_content", "").contains("casino"));
            default -> "Thanks for making the web a better place.";
        };
        if (!exchange.getRequestMethod().equals("POST")
                || !KEY.equals(parameters.get("api_key"))
                || !parameters.containsKey("blog")
                || !(method.equals("verify-key") || parameters.containsKey("user_ip"))) {
            exchange.getResponseHeaders()
                    .set("X-akismet-debug-help", "We were unable to verify " + parameters.get("api_key"));
            answer = "invalid";
        }
        exchange.sendResponseHeaders(down ? 503 : 200, answer.length());
        exchange.getResponseBody().write(answer.getBytes(UTF_8));
    }

    @Override
    public void close() {
        site.close();
    }
}
