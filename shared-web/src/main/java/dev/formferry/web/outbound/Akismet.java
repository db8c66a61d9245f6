package dev.formferry.web.outbound;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.Problem;
import dev.formferry.model.config.AkismetSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.fields.ForeignSettings;
import dev.formferry.model.fields.Passwords;
import dev.formferry.model.fields.PersonsName;
import dev.formferry.model.records.Client;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The calls of Akismet's API, version 1.1. Each throws {@link RefusedKey} or another {@link Problem} that says why it failed. */
public record Akismet(AkismetSettings settings) {

    /** For the calls that no visitor waits for. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final int LONGEST_CONTENT = 20_000;

    /** Akismet answers a wrong key with a 200 and the word "invalid". */
    public static final class RefusedKey extends Problem {
        RefusedKey(String message) {
            super(message);
        }
    }

    public void verifyKey() {
        call("verify-key", Map.of(), settings.timeout(), "valid"::equals);
    }

    public boolean isSpam(Submission post) {
        return Boolean.parseBoolean(
                call("comment-check", describe(post), settings.timeout(), Set.of("true", "false")::contains));
    }

    /** Tells Akismet that a post it passed is spam, or that a post it flagged is not spam. */
    public void correct(Submission post, boolean spam) {
        call(spam ? "submit-spam" : "submit-ham", describe(post), PATIENCE, answer -> answer.startsWith("Thanks"));
    }

    /** A correction counts only if it describes the post as the check did. */
    private static Map<String, String> describe(Submission post) {
        Client client = requireNonNull(post.client());
        Optional<String> address = Optional.ofNullable(post.hints().replyTo());
        Stream<String> texts = post.fields().stream()
                .filter(field -> !ForeignSettings.include(field.name())
                        && !Passwords.isNamed(field.name())
                        && !PersonsName.isFor(field))
                .map(Field::text);
        String content = Stream.concat(Stream.ofNullable(post.hints().subject()), texts)
                .filter(text -> !text.isEmpty() && !address.equals(Optional.of(text)))
                .collect(joining("\n\n"));
        Map<String, String> comment = new HashMap<>(Map.of(
                "user_ip", client.ip(),
                "comment_type", "contact-form",
                "comment_content", Text.shorten(content, LONGEST_CONTENT),
                "comment_date_gmt",
                        post.receivedAt().truncatedTo(ChronoUnit.SECONDS).toString()));
        Optional.ofNullable(client.userAgent()).ifPresent(agent -> comment.put("user_agent", agent));
        Optional.ofNullable(client.referrer())
                .ifPresent(page -> comment.putAll(Map.of("referrer", page, "permalink", page)));
        PersonsName.in(post.fields()).ifPresent(name -> comment.put("comment_author", name));
        address.ifPresent(known -> comment.put("comment_author_email", known));
        return comment;
    }

    private String call(String method, Map<String, String> comment, Duration timeout, Predicate<String> isAnswer) {
        Map<String, String> form = new HashMap<>(comment);
        form.put("api_key", settings.key().value());
        form.put("blog", settings.site().toString());
        // The configured URL may already end in the API version.
        URI address = URI.create(settings.url().plus("").replaceFirst("/1\\.1$", "") + "/1.1/" + method);
        HttpRequest.Builder request = Outbound.formTo(address, form).header("User-Agent", "Formferry");
        HttpResponse<String> response;
        try {
            response = Outbound.send(request.build(), timeout);
        } catch (IOException failure) {
            throw new Problem("Akismet could not be asked: " + Outbound.explain(failure) + ".", failure);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new Problem("Akismet could not be asked, since this process is stopping.", stopped);
        }
        String answer = response.body().strip();
        if (response.statusCode() == 200 && answer.equals("invalid")) {
            throw new RefusedKey("Akismet refuses the key" + explanationIn(response.headers()) + ".");
        }
        if (response.statusCode() != 200 || !isAnswer.test(answer)) {
            throw new Problem("Akismet gave an unexpected answer, with HTTP " + response.statusCode()
                    + explanationIn(response.headers()) + ".");
        }
        return answer;
    }

    private String explanationIn(HttpHeaders headers) {
        return headers.firstValue("X-akismet-alert-msg")
                .or(() -> headers.firstValue("X-akismet-debug-help"))
                .map(words -> " ("
                        + Text.shorten(Text.oneLine(words.replace(settings.key().value(), Secret.HIDDEN)), 300) + ")")
                .orElse("");
    }
}
