package dev.formferry.console.access;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.ConsoleSettings;
import dev.formferry.model.config.Secret;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Mailbox;
import java.net.URI;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.MediaType;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.http.converter.FormHttpMessageConverter;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.authentication.OAuth2LoginAuthenticationToken;
import org.springframework.security.oauth2.client.endpoint.RestClientAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.oidc.authentication.OidcAuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.client.oidc.userinfo.OidcUserService;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrations;
import org.springframework.security.oauth2.client.userinfo.OAuth2UserRequest;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.core.endpoint.PkceParameterNames;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.security.oauth2.core.oidc.IdTokenClaimNames;
import org.springframework.security.oauth2.core.oidc.OidcScopes;
import org.springframework.security.oauth2.core.oidc.StandardClaimAccessor;
import org.springframework.security.oauth2.core.oidc.endpoint.OidcParameterNames;
import org.springframework.security.oauth2.core.oidc.user.OidcUser;
import org.springframework.security.oauth2.core.user.DefaultOAuth2User;
import org.springframework.security.oauth2.core.user.OAuth2User;
import org.springframework.web.client.RestClient;

/**
 * Spring Security's OpenID Connect client. The state, the nonce and the PKCE verifier of a login all derive from one secret
 * that the browser keeps, so the console that ends a login need not be the one that began it.
 */
final class IdentityProvider {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final ClientRegistration registration;
    private final AuthenticationProvider client;

    /** Asks the provider for its endpoints. */
    IdentityProvider(ConsoleSettings.Oidc settings, String callback) {
        ClientRegistration.Builder builder = ClientRegistrations.fromOidcIssuerLocation(settings.issuer())
                .clientId(settings.clientId())
                .redirectUri(callback)
                .scope(OidcScopes.OPENID, OidcScopes.EMAIL);
        Secret secret = settings.clientSecret();
        registration = (secret == null
                        ? builder.clientAuthenticationMethod(ClientAuthenticationMethod.NONE)
                        : builder.clientSecret(secret.value()))
                .build();

        SimpleClientHttpRequestFactory requests = new SimpleClientHttpRequestFactory();
        requests.setConnectTimeout(PATIENCE);
        requests.setReadTimeout(PATIENCE);
        RestClient http = RestClient.builder().requestFactory(requests).build();
        RestClientAuthorizationCodeTokenResponseClient tokens = new RestClientAuthorizationCodeTokenResponseClient();
        tokens.setRestClient(http.mutate()
                .configureMessageConverters(converters -> converters
                        .addCustomConverter(new FormHttpMessageConverter())
                        .addCustomConverter(new OAuth2AccessTokenResponseHttpMessageConverter()))
                .build());
        OidcUserService users = new OidcUserService();
        users.setOauth2UserService(request -> userInfo(http, request));
        users.setRetrieveUserInfo(request -> request.getIdToken().getEmail() == null
                && registration.getProviderDetails().getUserInfoEndpoint().getUri() != null);
        client = new OidcAuthorizationCodeAuthenticationProvider(tokens, users);
    }

    /** Spring Security's own call would wait for the provider without end. */
    private static OAuth2User userInfo(RestClient http, OAuth2UserRequest request) {
        Map<String, Object> claims = http.get()
                .uri(URI.create(requireNonNull(request.getClientRegistration()
                        .getProviderDetails()
                        .getUserInfoEndpoint()
                        .getUri())))
                .headers(headers ->
                        headers.setBearerAuth(request.getAccessToken().getTokenValue()))
                .accept(MediaType.APPLICATION_JSON)
                .retrieve()
                .requiredBody(new ParameterizedTypeReference<>() {});
        return new DefaultOAuth2User(List.of(), claims, IdTokenClaimNames.SUB);
    }

    /** Where the browser logs in. */
    String addressFor(String secret) {
        return requestFor(secret).getAuthorizationRequestUri();
    }

    /**
     * Ends a login, and returns the person's address if the provider has verified it.
     *
     * @throws AuthenticationException if the provider's answer is not to be trusted
     */
    Optional<String> verifiedAddress(String secret, String code, String state) {
        OAuth2AuthorizationResponse answer = OAuth2AuthorizationResponse.success(code)
                .state(state)
                .redirectUri(requireNonNull(registration.getRedirectUri()))
                .build();
        Authentication login = requireNonNull(client.authenticate(new OAuth2LoginAuthenticationToken(
                registration, new OAuth2AuthorizationExchange(requestFor(secret), answer))));
        OidcUser user = (OidcUser) requireNonNull(login.getPrincipal());
        // The address and its verification must come from the same answer.
        StandardClaimAccessor claims = requireNonNullElse(user.getUserInfo(), user.getIdToken());
        return Optional.ofNullable(claims.getEmail())
                .filter(any -> Boolean.TRUE.equals(claims.getEmailVerified()))
                // Only ASCII, since some other letters have the same lower case as an ASCII one.
                .flatMap(Mailbox::sendable)
                .map(Mailbox::canonical);
    }

    private OAuth2AuthorizationRequest requestFor(String secret) {
        String nonce = Digests.name("nonce", secret);
        String verifier = Digests.name("verifier", secret) + Digests.name("verifier's end", secret);
        return OAuth2AuthorizationRequest.authorizationCode()
                .authorizationUri(
                        requireNonNull(registration.getProviderDetails().getAuthorizationUri()))
                .clientId(registration.getClientId())
                .redirectUri(registration.getRedirectUri())
                .scopes(registration.getScopes())
                .state(Digests.name("state", secret))
                .attributes(Map.of(OidcParameterNames.NONCE, nonce, PkceParameterNames.CODE_VERIFIER, verifier))
                .additionalParameters(Map.of(
                        OidcParameterNames.NONCE, hashOf(nonce),
                        PkceParameterNames.CODE_CHALLENGE, hashOf(verifier),
                        PkceParameterNames.CODE_CHALLENGE_METHOD, "S256"))
                .build();
    }

    private static String hashOf(String text) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(Digests.sha256(text));
    }
}
