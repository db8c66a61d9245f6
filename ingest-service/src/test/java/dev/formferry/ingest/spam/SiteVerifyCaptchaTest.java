package dev.formferry.ingest.spam;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.testing.TestSite;
import java.net.InetAddress;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An unverified answer stops the heartbeat, so no visitor may be able to cause one. */
class SiteVerifyCaptchaTest {
    @AutoClose
    private final TestSite provider = new TestSite();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hcaptcha  | "not-using-dummy-secret"                         | Doubtful
            hcaptcha  | "not-using-dummy-passcode"                       | Doubtful
            hcaptcha  | "sitekey-secret-mismatch"                        | Doubtful
            hcaptcha  | "a-new-code-about-a-secret"                      | Doubtful
            hcaptcha  | "expired-input-response"                         | Failed
            hcaptcha  | "invalid-input-secret"                           | Unverified
            recaptcha | "invalid-keys"                                   | Doubtful
            recaptcha | "missing-input-secret"                           | Unverified
            recaptcha | "invalid-input-response", "invalid-input-secret" | Unverified
            turnstile | "bad-request"                                    | Doubtful
            turnstile | "invalid-parsed-secret"                          | Unverified
            turnstile | "invalid-widget-id"                              | Unverified
            """)
    void onlyACodeThatNoVisitorCanCauseBlamesTheSecret(String kind, String codes, String finding) {
        assertThat(verify(kind, 200, "{\"success\": false, \"error-codes\": [" + codes + "]}"))
                .isEqualTo(finding);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            413 | <html>Too large</html>                                      | Doubtful
            400 | <html>Bad request</html>                                    | Doubtful
            400 | {"success": false, "error-codes": ["invalid-input-secret"]} | Unverified
            502 | <html>Bad gateway</html>                                    | Unverified
            """)
    void aRequestThatTheProviderCannotReadIsNoOutage(int status, String reply, String finding) {
        assertThat(verify("turnstile", status, reply)).isEqualTo(finding);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            recaptcha-v3 | contact    | contact    | Human
            recaptcha-v3 | contact    | ''         | Doubtful
            recaptcha-v3 | contact-us | contact_us | Human
            recaptcha-v3 | contact-us | contact    | Doubtful
            turnstile    | contact-us | contact-us | Human
            turnstile    | shop/order | shop_order | Human
            turnstile    | contact    | ''         | Doubtful
            turnstile    | contact    | login      | Doubtful
            """)
    void anAnswerMustNameTheFormsAction(String kind, String action, String solvedFor, String finding) {
        String reply = "{\"success\": true, \"score\": 0.9, \"action\": \"" + solvedFor + "\"}";

        assertThat(verify(kind + ", action: " + action, 200, reply)).isEqualTo(finding);
    }

    private String verify(String kindAndOptions, int status, String reply) {
        String url = provider.answer("/verify", status, Map.of(), reply.getBytes(UTF_8))
                .toString();
        CaptchaSettings settings = Posts.form("captcha: {secret: s, provider: " + kindAndOptions + "}")
                .spam()
                .captcha();
        return new SiteVerifyCaptcha(url)
                .verify(settings, new Captcha.Response("answer", InetAddress.getLoopbackAddress(), "id"))
                .getClass()
                .getSimpleName();
    }
}
