package dev.formferry.console.access;

import jakarta.servlet.http.Cookie;

/** Logs somebody in without a mail. */
public final class TestLogins {

    public static final String COOKIE = LoginCookies.NAME;

    private TestLogins() {}

    public static Cookie of(Logins logins, String name) {
        return new Cookie(COOKIE, logins.begin(name));
    }
}
