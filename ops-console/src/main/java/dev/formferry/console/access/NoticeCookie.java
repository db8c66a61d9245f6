package dev.formferry.console.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Signatures;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.springframework.web.util.WebUtils;

/**
 * The sentence that one page leaves for the next. The browser carries it, so any console can show it. It is signed with
 * the login's secret, since a site on a neighbouring domain can set cookies too. Erasure does not reach a browser, so a
 * notice must hold nothing that a visitor has sent.
 */
public final class NoticeCookie {
    private static final String NAME = "formferry_notice";

    /** With its defaults, nginx refuses an answer whose headers pass 4 KB. */
    private static final int MOST_BYTES = 2_000;

    private NoticeCookie() {}

    /** Returns the value of a {@code Set-Cookie} header. */
    public static String leave(HttpServletRequest request, String notice) {
        CharBuffer text = CharBuffer.wrap(notice);
        boolean cut = UTF_8.newEncoder()
                .encode(text, ByteBuffer.allocate(MOST_BYTES), true)
                .isOverflow();
        String shown = cut ? notice.substring(0, text.position()) + "…" : notice;
        String encoded = Base64.getUrlEncoder().withoutPadding().encodeToString(shown.getBytes(UTF_8));
        String login = LoginCookies.cookieOf(request).orElseThrow();
        return LoginCookies.header(request, NAME, signed(encoded, login), Duration.ofMinutes(1));
    }

    /** Returns the value of a {@code Set-Cookie} header. */
    public static String remove(HttpServletRequest request) {
        return LoginCookies.header(request, NAME, "", Duration.ZERO);
    }

    public static Optional<String> read(HttpServletRequest request) {
        Cookie cookie = WebUtils.getCookie(request, NAME);
        String value = cookie == null ? "" : cookie.getValue();
        String encoded = value.split("\\.", 2)[0];
        return LoginCookies.cookieOf(request)
                .filter(login -> Signatures.same(value, signed(encoded, login)))
                .map(login -> new String(Base64.getUrlDecoder().decode(encoded), UTF_8));
    }

    private static String signed(String encoded, String login) {
        return encoded + "." + Digests.name("notice", login, encoded);
    }
}
