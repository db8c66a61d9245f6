package dev.formferry.console.access;

import dev.formferry.model.text.Digests;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.csrf.CookieCsrfTokenRepository;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.security.web.csrf.CsrfTokenRepository;
import org.springframework.security.web.csrf.DefaultCsrfToken;

/**
 * Keeps the login page's CSRF token in a cookie. All other CSRF tokens are derived from the login's cookie, so that an
 * open page still works after a restart.
 */
final class CsrfTokens implements CsrfTokenRepository {

    private final CookieCsrfTokenRepository beforeLogin = new CookieCsrfTokenRepository();

    private final LoginCookies cookies;

    CsrfTokens(LoginCookies cookies) {
        this.cookies = cookies;
        beforeLogin.setCookieName("formferry_login");
        beforeLogin.setCookieCustomizer(cookie -> cookie.sameSite("Lax"));
    }

    @Override
    public CsrfToken generateToken(HttpServletRequest request) {
        return beforeLogin.generateToken(request);
    }

    @Override
    public void saveToken(@Nullable CsrfToken token, HttpServletRequest request, HttpServletResponse response) {
        beforeLogin.saveToken(token, request, response);
    }

    @Override
    public @Nullable CsrfToken loadToken(HttpServletRequest request) {
        return cookies.validCookieOf(request)
                .<CsrfToken>map(cookie -> new DefaultCsrfToken("X-CSRF-TOKEN", "_csrf", Digests.name("csrf", cookie)))
                .orElseGet(() -> beforeLogin.loadToken(request));
    }
}
