package dev.formferry.console.access;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.http.ResponseCookie;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.context.HttpRequestResponseHolder;
import org.springframework.security.web.context.SecurityContextRepository;
import org.springframework.web.util.WebUtils;

/** Has Spring Security keep who is logged in among the {@link Logins}, and not in a session that a restart would end. */
record LoginCookies(Logins logins) implements SecurityContextRepository {

    static final String NAME = "formferry_key";

    @Override
    @SuppressWarnings("deprecation") // The interface has no other method that must be implemented.
    public SecurityContext loadContext(HttpRequestResponseHolder holder) {
        return cookieOf(holder.getRequest())
                .flatMap(logins::nameOf)
                .map(LoginCookies::contextOf)
                .orElseGet(SecurityContextImpl::new);
    }

    static SecurityContext contextOf(String name) {
        return new SecurityContextImpl(UsernamePasswordAuthenticationToken.authenticated(name, null, List.of()));
    }

    /** Spring Security calls this at a login, and with an empty context at a logout. */
    @Override
    public void saveContext(SecurityContext context, HttpServletRequest request, HttpServletResponse response) {
        cookieOf(request).ifPresent(logins::end);
        Authentication who = context.getAuthentication();
        response.addHeader(
                "Set-Cookie",
                who == null
                        ? header(request, NAME, "", Duration.ZERO)
                        : header(request, NAME, logins.begin(who.getName()), Logins.LIFETIME));
    }

    static String header(HttpServletRequest request, String name, String value, Duration lifetime) {
        return ResponseCookie.from(name, value)
                .maxAge(lifetime)
                .path("/")
                .httpOnly(true)
                .secure(request.isSecure())
                .sameSite("Lax")
                .build()
                .toString();
    }

    @Override
    public boolean containsContext(HttpServletRequest request) {
        return validCookieOf(request).isPresent();
    }

    Optional<String> validCookieOf(HttpServletRequest request) {
        return cookieOf(request).filter(cookie -> logins.nameOf(cookie).isPresent());
    }

    static Optional<String> cookieOf(HttpServletRequest request) {
        return Optional.ofNullable(WebUtils.getCookie(request, NAME)).map(Cookie::getValue);
    }
}
