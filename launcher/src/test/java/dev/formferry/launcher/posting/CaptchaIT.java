package dev.formferry.launcher.posting;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.WebStub;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.function.Supplier;
import org.altcha.altcha.Altcha;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class CaptchaIT {
    /** Plays the provider: the visitor's answer is the reply that it is to get. */
    @AutoClose
    static final WebStub PROVIDER = new WebStub(call -> {
        String answer = call.form().get("response");
        return WebStub.Reply.of(answer.contains("secret") ? 400 : 200, answer);
    });

    static final CountDownLatch HANG = new CountDownLatch(1);

    @AutoClose
    static final WebStub HANGING = new WebStub(call -> {
        HANG.await();
        return WebStub.Reply.of(200, "{\"success\": true}");
    });

    @AutoClose
    static final Stack STACK = new Stack();

    @BeforeAll
    static void start() {
        STACK.forms("""
                recaptcha: {to: owner@example.test, rate-limit: none, captcha: {provider: recaptcha, secret: s, verify-url: '%1$s', action: contact}}
                recaptcha-v3: {to: owner@example.test, rate-limit: none, captcha: {provider: recaptcha-v3, secret: s, verify-url: '%1$s', action: contact}}
                hanging: {to: owner@example.test, rate-limit: none, captcha: {provider: turnstile, secret: s, verify-url: '%2$s', timeout: 1min}}
                plain: {to: owner@example.test}
                altcha: {to: owner@example.test, rate-limit: none, captcha: {provider: altcha, secret: a-long-random-text}}
                """.formatted(PROVIDER.url("/verify"), HANGING.url("/verify")))
                .ingest(STACK.site);
    }

    @Test
    void aWrongSecretShowsInTheStatusUntilAnAnswerIsVerified() {
        Function<String, String> statusAfter = reply -> {
            STACK.site.submit(
                    "recaptcha",
                    "note=x&g-recaptcha-response=" + URLEncoder.encode(reply.formatted(UUID.randomUUID()), UTF_8));
            return STACK.status().path("summary").asString();
        };
        String complaint = "Every post to recaptcha is kept as spam, because the captcha provider refused our secret";

        Stack.soon()
                .until(() -> statusAfter
                        .apply("{\"success\": false, \"error-codes\": [\"invalid-input-secret\"], \"n\": \"%s\"}")
                        .contains(complaint));
        Stack.soon()
                .until(() ->
                        !statusAfter.apply("{\"success\": true, \"n\": \"%s\"}").contains(complaint));
    }

    @Test
    void aCaptchaThatDoubtsEverybodyShowsInTheStatus() {
        for (int post = 0; post < 10; post++) {
            STACK.site.submit(
                    "recaptcha-v3",
                    "note=x&g-recaptcha-response="
                            + URLEncoder.encode("{\"success\": true, \"score\": 0.1, \"action\": \"contact\"}", UTF_8));
        }
        assertThat(STACK.awaitTrouble("captcha_doubts").path("summary").asString())
                .contains("The captcha of recaptcha-v3 has doubted");
    }

    @Test
    void morePostsThanThreadsWaitForAHangingProviderAndHoldUpNoOtherForm() {
        Supplier<Integer> post = () -> STACK.site
                .post("/f/hanging", "note=x&cf-turnstile-response=" + UUID.randomUUID())
                .status();
        CompletableFuture<List<Integer>> flood = CompletableFuture.supplyAsync(() -> Stack.inParallel(220, 220, post));
        try {
            Stack.soon().until(() -> HANGING.calls.size() >= 96);
            STACK.site.submit("plain");
            assertThat(HANGING.calls).hasSize(96);
        } finally {
            HANG.countDown();
        }

        assertThat(flood.join()).containsOnly(200);
    }

    @Test
    void anActionThatTheProviderCannotHaveIsAWarning() {
        assertThat(STACK.command("check").err())
                .contains("forms.recaptcha.captcha.action: warning: has no effect")
                .doesNotContain("v3.captcha");
    }

    @Test
    void anAltchaAnswerIsGoodOnceAtAnyIngestProcess() throws Exception {
        Site other = new Site(FreePorts.next());
        STACK.ingest(other);
        ObjectNode answer =
                (ObjectNode) STACK.site.get("/f/altcha/altcha").expect(200).json();
        int number = Altcha.solveChallenge(
                        answer.path("challenge").asString(),
                        answer.path("salt").asString(),
                        Altcha.Algorithm.SHA256,
                        answer.path("maxnumber").asLong(),
                        0)
                .number;

        postAltcha(STACK.site, answer.put("number", number + 1)).expect(422);
        postAltcha(STACK.site, answer.put("number", number)).expect(200);
        postAltcha(STACK.site, answer.put("spelled", "otherwise")).expect(422);
        postAltcha(other, answer).expect(422);
    }

    private static Site.Reply postAltcha(Site site, JsonNode answer) {
        return site.post(
                "/f/altcha",
                "note=" + UUID.randomUUID() + "&altcha="
                        + URLEncoder.encode(
                                Base64.getEncoder()
                                        .encodeToString(answer.toString().getBytes(UTF_8)),
                                UTF_8));
    }
}
