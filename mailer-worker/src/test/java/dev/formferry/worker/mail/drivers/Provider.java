package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Signatures;
import jakarta.mail.Multipart;
import jakarta.mail.Part;
import jakarta.mail.internet.ContentDisposition;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.util.ByteArrayDataSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A local server in a provider's place. It takes a request apart as that provider's specification describes it. */
final class Provider implements AutoCloseable {
    static final String KEY = "the-key";

    final List<Taken> taken = new CopyOnWriteArrayList<>();
    final Queue<Map.Entry<Integer, String>> answers = new ConcurrentLinkedQueue<>();

    /** Whether it hangs up before the end of each answer. */
    volatile boolean breaksOff;

    private final String name;
    private final HttpServer server;

    /** What would reach the recipients, and what the provider would give back in its events. */
    record Taken(
            List<String> envelope,
            String subject,
            String replyTo,
            String text,
            String html,
            Map<String, String> files,
            String id,
            String tag,
            Headers request,
            JsonNode json) {}

    Provider(String name) throws IOException {
        this.name = name;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 5);
        server.createContext("/", response -> {
            try (response) {
                Map.Entry<Integer, String> answer;
                try {
                    Taken mail = read(response);
                    if (name.matches("ses|postmark|resend")) {
                        assertThat(mail.envelope()).hasSizeLessThanOrEqualTo(50);
                    }
                    if (!dropsSilently(mail)) {
                        taken.add(mail);
                    }
                    answer = requireNonNullElse(answers.poll(), Map.entry(200, success()));
                } catch (Exception | AssertionError malformed) {
                    answer = Map.entry(400, malformed.toString());
                }
                byte[] body = answer.getValue().getBytes(UTF_8);
                response.sendResponseHeaders(answer.getKey(), breaksOff ? body.length + 1 : 0);
                response.getResponseBody().write(body);
                response.getResponseBody().flush();
            }
        });
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** Resend does so with a file whose stated type is not that of its name. */
    private boolean dropsSilently(Taken mail) {
        return name.equals("resend")
                && mail.json()
                        .path("attachments")
                        .valueStream()
                        .filter(file -> file.has("content_type"))
                        .anyMatch(file -> !file.path("content_type")
                                .asString()
                                .equals(URLConnection.guessContentTypeFromName(
                                        file.path("filename").asString())));
    }

    private String success() {
        return switch (name) {
            case "mandrill" ->
                "[{\"email\":\"owner@example.com\",\"status\":\"queued\",\"queued_reason\":\"attachments\",\"reject_reason\":null}]";
            case "sparkpost" ->
                "{\"results\":{\"total_rejected_recipients\":0,\"total_accepted_recipients\":3,\"id\":\"1\"}}";
            case "postmark" -> "{\"ErrorCode\":0,\"Message\":\"OK\",\"MessageID\":\"1\"}";
            case "ses" -> "{\"MessageId\":\"1\"}";
            default -> "{\"id\":\"1\"}";
        };
    }

    private Taken read(HttpExchange response) throws Exception {
        byte[] body = response.getRequestBody().readAllBytes();
        Headers headers = response.getRequestHeaders();
        String call = response.getRequestURI().getPath() + " "
                + headers.getFirst(name.equals("postmark") ? "X-Postmark-Server-Token" : "Authorization");
        JsonNode json = name.equals("mailgun") ? null : JsonMapper.shared().readTree(body);
        switch (name) {
            case "mailgun" -> {
                assertThat(call)
                        .isEqualTo("/v3/example.com/messages.mime Basic "
                                + Base64.getEncoder().encodeToString(("api:" + KEY).getBytes(UTF_8)));
                Map<String, List<String>> form = new HashMap<>();
                for (Part part :
                        leaves(new MimeMultipart(new ByteArrayDataSource(body, headers.getFirst("Content-Type"))))) {
                    form.computeIfAbsent(
                                    new ContentDisposition(part.getHeader("Content-Disposition")[0])
                                            .getParameter("name"),
                                    first -> new ArrayList<>())
                            .add(new String(part.getInputStream().readAllBytes(), UTF_8));
                }
                return raw(
                        form.get("message").get(0),
                        form.get("to"),
                        form.get("v:formferry").get(0),
                        headers,
                        json);
            }
            case "ses" -> {
                assertThat(call)
                        .startsWith("/v2/email/outbound-emails AWS4-HMAC-SHA256 Credential=id/")
                        .endsWith("Signature=" + signature(response, body));
                return raw(
                        new String(
                                Base64.getDecoder()
                                        .decode(json.at("/Content/Raw/Data").asString()),
                                UTF_8),
                        texts(json.at("/Destination/ToAddresses")),
                        json.at("/EmailTags/0/Value").asString(),
                        headers,
                        json);
            }
            case "mandrill" -> {
                assertThat(call + json.path("key").asString()).isEqualTo("/messages/send-raw null" + KEY);
                String mime = json.path("raw_message").asString();
                return raw(
                        mime,
                        texts(json.path("to")),
                        mime.replaceFirst("(?s).*X-MC-Metadata: \\{\"formferry\":\"(\\w+).*", "$1"),
                        headers,
                        json);
            }
            case "sparkpost" -> {
                assertThat(call).isEqualTo("/api/v1/transmissions " + KEY);
                return raw(
                        json.at("/content/email_rfc822").asString(),
                        json.path("recipients").findValuesAsString("email"),
                        json.at("/metadata/formferry").asString(),
                        headers,
                        json);
            }
            case "resend" -> {
                assertThat(call + " " + headers.getFirst("User-Agent"))
                        .isEqualTo("/emails Bearer " + KEY + " Formferry");
                assertThat(json.path("to")).isNotEmpty();
                return new Taken(
                        Stream.of("to", "cc", "bcc")
                                .flatMap(list -> texts(json.path(list)).stream())
                                .toList(),
                        json.path("subject").asString(),
                        json.path("reply_to").asString(""),
                        json.path("text").asString(),
                        json.path("html").asString(),
                        files(json.path("attachments"), "filename", "content"),
                        json.at("/headers/X-Formferry-Id").asString(),
                        json.at("/tags/0/value").asString(),
                        headers,
                        json);
            }
            default -> {
                assertThat(call).isEqualTo("/email " + KEY);
                assertThat(json.path("To").asString()).isNotEmpty();
                return new Taken(
                        Stream.of("To", "Cc", "Bcc")
                                .filter(json::has)
                                .flatMap(list ->
                                        Stream.of(json.path(list).asString().split(", ", -1)))
                                .toList(),
                        json.path("Subject").asString(),
                        json.path("ReplyTo").asString(""),
                        json.path("TextBody").asString(),
                        json.path("HtmlBody").asString(),
                        files(json.path("Attachments"), "Name", "Content"),
                        json.at("/Headers/1/Value").asString(),
                        json.at("/Metadata/formferry").asString(),
                        headers,
                        json);
            }
        }
    }

    /** Signature Version 4, worked out here and not by Amazon's library. */
    private static String signature(HttpExchange response, byte[] body) {
        Headers headers = response.getRequestHeaders();
        String signed = headers.getFirst("Authorization").replaceFirst(".*SignedHeaders=([^,]+).*", "$1");
        String canonical = "POST\n" + response.getRequestURI().getPath() + "\n\n"
                + Stream.of(signed.split(";", -1))
                        .map(header -> header + ":" + headers.getFirst(header) + "\n")
                        .collect(joining())
                + "\n" + signed + "\n"
                + HexFormat.of().formatHex(Digests.sha256().digest(body));
        List<String> scope =
                List.of(headers.getFirst("X-Amz-Date").substring(0, 8), "us-east-1", "ses", "aws4_request");
        byte[] key = ("AWS4" + KEY).getBytes(UTF_8);
        for (String part : scope) {
            key = Signatures.hmac("HmacSHA256", key, part, new byte[0]);
        }
        return HexFormat.of()
                .formatHex(Signatures.hmac(
                        "HmacSHA256",
                        key,
                        String.join(
                                "\n",
                                "AWS4-HMAC-SHA256",
                                headers.getFirst("X-Amz-Date"),
                                String.join("/", scope),
                                HexFormat.of().formatHex(Digests.sha256(canonical))),
                        new byte[0]));
    }

    static Taken raw(String mime, List<String> envelope, String tag, Headers request, JsonNode json) throws Exception {
        MimeMessage mail = new MimeMessage(null, new ByteArrayInputStream(mime.getBytes(UTF_8)));
        assertThat(mail.getHeader("Bcc")).isNull();
        List<Part> parts = leaves((Multipart) mail.getContent());
        Map<String, String> files = new HashMap<>();
        for (Part file : parts.subList(2, parts.size())) {
            files.put(file.getFileName(), new String(file.getInputStream().readAllBytes(), ISO_8859_1));
        }
        return new Taken(
                envelope,
                mail.getSubject(),
                mail.getHeader("Reply-To") == null ? "" : ((InternetAddress) mail.getReplyTo()[0]).getAddress(),
                (String) parts.get(0).getContent(),
                (String) parts.get(1).getContent(),
                files,
                mail.getHeader("X-Formferry-Id", ""),
                tag,
                request,
                json);
    }

    private static List<Part> leaves(Multipart parts) throws Exception {
        List<Part> leaves = new ArrayList<>();
        for (int i = 0; i < parts.getCount(); i++) {
            Part part = parts.getBodyPart(i);
            leaves.addAll(part.isMimeType("multipart/*") ? leaves((Multipart) part.getContent()) : List.of(part));
        }
        return leaves;
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asString).toList();
    }

    private static Map<String, String> files(JsonNode list, String name, String content) {
        return list.valueStream()
                .collect(toMap(
                        file -> file.path(name).asString(),
                        file -> new String(
                                Base64.getDecoder().decode(file.path(content).asString()), ISO_8859_1)));
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
