package dev.formferry.worker.mail.drivers;

import static dev.formferry.worker.mail.drivers.Diagnosis.causedBy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.web.outbound.Outbound;
import dev.formferry.worker.mail.rendering.RenderedMail;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/** What all providers' APIs have in common: one request for a mail, and the meaning of HTTP's own statuses. */
abstract class ApiDriver implements MailDriver {
    static final long MB = 1_000_000;

    private final long largestMail;
    private TrialCost cost = TrialCost.NONE;

    /** @param largestMail the provider's limit in bytes, for a mail with its files in base64 */
    ApiDriver(long largestMail) {
        this.largestMail = largestMail;
    }

    /** @param json a missing node if the body is not JSON */
    record Answer(int status, JsonNode json, String body) {
        String quote() {
            return ("HTTP " + status + " " + Text.shorten(Text.oneLine(body), 600)).strip();
        }

        boolean isOk() {
            return status / 100 == 2;
        }

        boolean says(String pattern) {
            return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE)
                    .matcher(body)
                    .find();
        }

        RelayResponse refused(Fault fault) {
            return RelayResponse.refused(fault, quote());
        }

        RelayResponse taken(Parcel parcel, List<Reply> refusals) {
            return RelayResponse.taken(quote(), parcel.recipients(), refusals);
        }

        /** What the HTTP status points to, where no rule of the provider's own applies. */
        Fault faultByStatus() {
            return switch (status) {
                case 400, 422 ->
                    says("too (big|large)|size.{0,40}exceed|exceed.{0,40}size") ? Fault.SIZE : Fault.UNKNOWN;
                case 413 -> Fault.SIZE;
                case 429 -> says("quota|daily|monthly") ? Fault.RELAY : Fault.RATE;
                default -> Fault.RELAY;
            };
        }
    }

    abstract DurableFiles.Content body(Parcel parcel, MailSettings settings);

    /** Returns the request with the API's address and the credentials set. */
    abstract HttpRequest.Builder request(Spool body, Parcel parcel, MailSettings settings) throws IOException;

    /** A 2xx means that the mail is taken, unless its body plainly says otherwise. Doubting it would repeat the mail. */
    RelayResponse judgeSuccess(Answer answer, Parcel parcel) {
        return answer.taken(parcel, List.of());
    }

    abstract Fault faultOf(Answer refusal);

    @Override
    public RelayResponse send(Parcel parcel, MailSettings settings) {
        RenderedMail mail = parcel.mail();
        long attached = parcel.attachedBytes();
        int characters = mail.text().length() + mail.html().length();
        // Base64 in lines takes 137%, and quoted-printable up to nine bytes for a character.
        if (attached > 0 && attached * 137 / 100 + 9L * characters > largestMail) {
            return RelayResponse.refused(
                    Fault.SIZE, settings.relay() + " takes no mail over " + largestMail / MB + " MB");
        }
        DurableFiles.Content content = out -> body(parcel, settings).writeTo(out);
        try (Spool body = attached == 0 ? Spool.inMemory(content) : Spool.onDisk(content)) {
            HttpRequest request = request(body, parcel, settings)
                    .header("User-Agent", "Formferry")
                    .header("Accept", "application/json")
                    .POST(body.publisher())
                    .build();
            return post(request, parcel, settings);
        } catch (IOException | UncheckedIOException | JacksonException | Problem failure) {
            return new RelayResponse.Unreachable(
                    "no request to " + settings.relay() + " could be made: " + Problem.reason(failure));
        }
    }

    private RelayResponse post(HttpRequest request, Parcel parcel, MailSettings settings) {
        String host = request.uri().getAuthority();
        try {
            Answer answer = exchange(request, settings.dataTimeout());
            cost = cost.plus(parcel.attachedBytes());
            return answer.isOk() ? judgeSuccess(answer, parcel) : answer.refused(faultOf(answer));
        } catch (IOException failure) {
            if (causedBy(failure, ConnectException.class)
                    || causedBy(failure, HttpConnectTimeoutException.class)
                    || causedBy(failure, SSLHandshakeException.class)) {
                return new RelayResponse.Unreachable(host + " cannot be reached (" + Problem.reason(failure)
                        + "). Check the network and " + settings.key() + ".api-url.");
            }
            boolean timedOut = failure.getCause() instanceof TimeoutException;
            String what = timedOut
                    ? " did not answer within " + Durations.describe(settings.dataTimeout())
                    : " broke off: " + Problem.reason(failure);
            return new RelayResponse.Broken(Reply.Stage.MESSAGE, timedOut, host + what);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            return new RelayResponse.Broken(Reply.Stage.MESSAGE, true, "the worker is stopping");
        }
    }

    /** The status is noted as it arrives, because a success holds even if the rest of the answer never does. */
    private static Answer exchange(HttpRequest request, Duration timeout) throws IOException, InterruptedException {
        AtomicInteger status = new AtomicInteger();
        HttpResponse.BodyHandler<String> noting = head -> {
            status.set(head.statusCode());
            return HttpResponse.BodySubscribers.ofString(UTF_8);
        };
        try {
            String body = Outbound.send(request, noting, timeout).body();
            return new Answer(status.get(), parse(body), body);
        } catch (IOException unfinished) {
            Answer head = new Answer(status.get(), MissingNode.getInstance(), "(the rest of the answer did not come)");
            if (head.isOk()) {
                return head;
            }
            throw unfinished;
        }
    }

    private static JsonNode parse(String body) {
        try {
            return JsonMapper.shared().readTree(body);
        } catch (JacksonException notJson) {
            return MissingNode.getInstance();
        }
    }

    @Override
    public TrialCost takeCost() {
        TrialCost taken = cost;
        cost = TrialCost.NONE;
        return taken;
    }

    static URI address(MailSettings settings, String usualBase, String path) {
        return URI.create(requireNonNullElse(settings.apiUrl(), WebAddress.parse(usualBase))
                .plus(path));
    }

    static HttpRequest.Builder jsonTo(URI address) {
        return HttpRequest.newBuilder(address).header("Content-Type", "application/json");
    }

    static String keyOf(MailSettings settings) {
        return Optional.ofNullable(settings.apiKey())
                .orElseThrow(() -> new Problem(settings.key() + ".api-key is not set"))
                .value()
                .strip();
    }

    static List<String> spell(List<Mailbox> mailboxes) {
        return mailboxes.stream().map(ApiDriver::spell).toList();
    }

    static String spell(Mailbox mailbox) {
        String name = mailbox.name();
        return name == null
                ? mailbox.address()
                : '"' + name.replaceAll("[\"\\\\]", "\\\\$0") + "\" <" + mailbox.address() + ">";
    }

    /** A refusal for each recipient whom these words name. */
    static List<Reply> refusalsIn(String words, Parcel parcel) {
        List<String> named = List.of(words.toLowerCase(Locale.ROOT).split("\\.?([\\s,;:'\"<>()\\[\\]\\\\]+|$)", -1));
        return parcel.recipients().stream()
                .filter(recipient -> named.contains(recipient.toLowerCase(Locale.ROOT)))
                .map(recipient ->
                        Reply.of(Fault.RECIPIENT, "HTTP 200 " + Text.shorten(Text.oneLine(words), 400), recipient))
                .toList();
    }
}
