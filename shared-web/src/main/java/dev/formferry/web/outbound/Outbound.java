package dev.formferry.web.outbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.springframework.core.NestedExceptionUtils;

/** Calls to other services. The client is made when this class is first used, which in most installations is never. */
public final class Outbound {
    /** The client follows no redirects, since a redirect could send a secret or a signed submission anywhere. */
    public static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(20))
            .build();

    private Outbound() {}

    public static HttpRequest.Builder formTo(URI address, Map<String, String> form) {
        return HttpRequest.newBuilder(address)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(form.entrySet().stream()
                        .map(pair -> pair.getKey() + "=" + URLEncoder.encode(pair.getValue(), UTF_8))
                        .collect(joining("&"))));
    }

    /** Returns the status. */
    public static int get(URI address, Duration timeout) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(address).header("User-Agent", "Formferry");
        return send(request.build(), timeout).statusCode();
    }

    /** Why {@link #send} failed, as a clause. Java's client gives most of its failures no message. */
    public static String explain(IOException failure) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
        if (cause instanceof UnresolvedAddressException) {
            return "its host name is not known";
        }
        if (cause instanceof TimeoutException || cause instanceof HttpTimeoutException) {
            return "it did not answer in time";
        }
        return cause instanceof ConnectException || cause instanceof ClosedChannelException
                ? "nothing accepts connections there"
                : Text.shorten(Text.oneLine(Problem.reason(failure)), 200);
    }

    /**
     * @param timeout for the whole exchange. The request's own time-out would cover only the wait for the headers
     * @throws IOException also for a time-out, which is then its cause
     */
    public static HttpResponse<String> send(HttpRequest request, Duration timeout)
            throws IOException, InterruptedException {
        return send(request, HttpResponse.BodyHandlers.ofString(), timeout);
    }

    public static <T> HttpResponse<T> send(HttpRequest request, HttpResponse.BodyHandler<T> body, Duration timeout)
            throws IOException, InterruptedException {
        Future<HttpResponse<T>> pending = CLIENT.sendAsync(request, body);
        try {
            return pending.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException unanswered) {
            throw new IOException(unanswered);
        } finally {
            pending.cancel(true);
        }
    }
}
