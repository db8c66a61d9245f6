package dev.formferry.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.formferry.console.access.TestLogins;
import dev.formferry.console.index.TestIndex;
import dev.formferry.model.testing.TestSite;
import dev.formferry.model.text.Digests;
import jakarta.servlet.http.Cookie;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.web.util.UriComponentsBuilder;
import tools.jackson.databind.json.JsonMapper;

/** The provider here is a mock. */
class ProviderLoginTest {
    @TempDir
    static Path folder;

    @AutoClose
    private static final TestSite PROVIDER = new TestSite();

    @AutoClose
    private static TestConsole console;

    private static final String ISSUER = PROVIDER.address("/realm").toString();
    private static RSAKey key;

    private final Map<String, Object> claims = new HashMap<>(Map.of("email", "Bo@example.com", "email_verified", true));
    private RSAKey signer = key;
    private Map<String, String> asked;
    private String exchanged;

    @BeforeAll
    static void start() throws Exception {
        key = new RSAKeyGenerator(2048).keyID("one").generate();
        answer(
                "/realm/.well-known/openid-configuration",
                Map.of(
                        "issuer", ISSUER,
                        "authorization_endpoint", ISSUER + "/auth",
                        "token_endpoint", ISSUER + "/token",
                        "userinfo_endpoint", ISSUER + "/me",
                        "jwks_uri", ISSUER + "/keys",
                        "subject_types_supported", List.of("public")));
        answer("/realm/keys", new JWKSet(key).toJSONObject());
        new TestIndex(folder).close();
        console = new TestConsole(
                folder, "{contact: {to: a@example.com, viewers: [bo@example.com, kim@example.com]}}", """
                console: {url: 'https://console.example', oidc: {issuer: '%s', client-id: formferry, client-secret: s}}""".formatted(
                                ISSUER));
    }

    @Test
    void aVerifiedAddressGetsTheRightsThatTheSettingsGiveIt() throws Exception {
        MockHttpServletResponse answer = logIn(state -> state);

        assertThat(asked).containsEntry("redirect_uri", "https://console.example/login/oidc/callback");
        String verifier = exchanged.replaceFirst(".*code_verifier=(\\w+).*", "$1");
        assertThat(Base64.getUrlDecoder().decode(asked.get("code_challenge"))).isEqualTo(Digests.sha256(verifier));
        Cookie login = answer.getCookie(TestLogins.COOKIE);
        assertThat(console.send(get("/inbox").cookie(login)).getStatus()).isEqualTo(200);
        assertThat(console.send(get("/dead").cookie(login)).getStatus()).isEqualTo(403);
    }

    @Test
    void anAddressThatOnlyTheUserInfoHasCountsOnlyIfItIsVerifiedThere() throws Exception {
        claims.remove("email");
        answer("/realm/me", Map.of("sub", "1", "email", "bo@example.com"));
        assertThat(logIn(state -> state).getRedirectedUrl()).isEqualTo("/login?unverified");

        answer("/realm/me", Map.of("sub", "1", "email", "bo@example.com", "email_verified", true));
        assertThat(logIn(state -> state).getCookie(TestLogins.COOKIE)).isNotNull();
    }

    @ParameterizedTest
    @CsvSource({
        "email_verified, false, unverified",
        "email_verified, , unverified",
        "email, admin, unverified",
        "email, \u212Aim@example.com, unverified",
        "email, stranger@example.com, unknown",
        "aud, another-program, provider",
        "iss, https://elsewhere.example, provider",
        "nonce, of-another-login, provider"
    })
    void anyOtherAnswerLogsNobodyIn(String claim, String value, String reason) throws Exception {
        claims.put(claim, value);

        assertRefused(logIn(state -> state), reason);
    }

    @Test
    void neitherDoesAForgedTokenOrAnotherBrowsersLogin() throws Exception {
        assertRefused(logIn(state -> "of-another-browser"), "provider");
        assertRefused(console.send(get("/login/oidc/callback?code=c&state=" + asked.get("state"))), "unfinished");

        signer = new RSAKeyGenerator(2048).keyID("one").generate();
        assertRefused(logIn(state -> state), "provider");
    }

    private static void assertRefused(MockHttpServletResponse answer, String reason) {
        assertThat(answer.getRedirectedUrl()).isEqualTo("/login?" + reason);
        assertThat(answer.getCookie(TestLogins.COOKIE)).isNull();
    }

    private MockHttpServletResponse logIn(UnaryOperator<String> state) throws Exception {
        MockHttpServletResponse start = console.send(get("/login/oidc"));
        asked = UriComponentsBuilder.fromUriString(start.getRedirectedUrl())
                .build()
                .getQueryParams()
                .toSingleValueMap();
        JWTClaimsSet.Builder token = new JWTClaimsSet.Builder()
                .issuer(ISSUER)
                .subject("1")
                .audience("formferry")
                .claim("iat", Instant.now().getEpochSecond())
                .claim("exp", Instant.now().getEpochSecond() + 600)
                .claim("nonce", asked.get("nonce"));
        claims.forEach(token::claim);
        SignedJWT signed = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("one").build(), token.build());
        signed.sign(new RSASSASigner(signer));
        byte[] tokens = JsonMapper.shared()
                .writeValueAsBytes(Map.of("access_token", "a", "token_type", "Bearer", "id_token", signed.serialize()));
        PROVIDER.on("/realm/token", exchange -> {
            exchanged = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, tokens.length);
            exchange.getResponseBody().write(tokens);
        });
        return console.send(get("/login/oidc/callback?code=c&state=" + state.apply(asked.get("state")))
                .cookie(start.getCookie("formferry_oidc")));
    }

    private static void answer(String path, Object json) {
        PROVIDER.answer(
                path,
                200,
                Map.of("Content-Type", "application/json"),
                JsonMapper.shared().writeValueAsBytes(json));
    }
}
