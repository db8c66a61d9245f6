package dev.formferry.console.access;

import dev.formferry.model.config.ConsoleSettings;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.security.web.savedrequest.CookieRequestCache;
import org.springframework.security.web.savedrequest.SavedRequest;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.util.WebUtils;

/** Logs a person in through {@code console.oidc}. The provider says only who they are, and our settings give them their rights. */
@Controller
final class ProviderLogin {
    private static final Logger log = LoggerFactory.getLogger(ProviderLogin.class);
    private static final String START = "/login/oidc";
    private static final String CALLBACK = START + "/callback";
    private static final String COOKIE = "formferry_oidc";

    private final Forms forms;
    private final LoginCookies cookies;
    private final Throttle byClient;

    /** Made at the first login, so that a provider that is down cannot keep the console from starting. */
    private volatile @Nullable Discovered discovered;

    private record Discovered(ConsoleSettings settings, IdentityProvider provider) {}

    ProviderLogin(Forms forms, Logins logins, TimeSource time) {
        this.forms = forms;
        this.cookies = new LoginCookies(logins);
        // Each try may wait for the provider, on one of the port's few threads.
        this.byClient = new Throttle(60, Duration.ofMinutes(1), time);
    }

    @GetMapping(START)
    void start(HttpServletRequest request, HttpServletResponse response) throws IOException {
        response.sendRedirect(withTheProvider(request, provider -> {
            String secret = Digests.secret();
            response.addHeader("Set-Cookie", LoginCookies.header(request, COOKIE, secret, Duration.ofMinutes(15)));
            return provider.addressFor(secret);
        }));
    }

    @GetMapping(CALLBACK)
    void finish(
            @RequestParam(defaultValue = "") String code,
            @RequestParam(defaultValue = "") String state,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Cookie secret = WebUtils.getCookie(request, COOKIE);
        response.addHeader("Set-Cookie", LoginCookies.header(request, COOKIE, "", Duration.ZERO));
        if (secret == null || code.isBlank()) {
            response.sendRedirect("/login?unfinished");
            return;
        }
        response.sendRedirect(withTheProvider(
                request,
                provider -> provider.verifiedAddress(secret.getValue(), code, state)
                        .map(address -> logIn(address, request, response))
                        .orElse("/login?unverified")));
    }

    private String logIn(String address, HttpServletRequest request, HttpServletResponse response) {
        forms.catchUp();
        if (!Account.named(address, forms.inForce()).seesAnything()) {
            return "/login?unknown";
        }
        cookies.saveContext(LoginCookies.contextOf(address), request, response);
        CookieRequestCache wanted = new CookieRequestCache();
        SavedRequest page = wanted.getRequest(request, response);
        wanted.removeRequest(request, response);
        return page == null ? "/" : page.getRedirectUrl();
    }

    /** Returns where the browser goes next. */
    private String withTheProvider(HttpServletRequest request, Function<IdentityProvider, String> step) {
        ConsoleSettings settings = forms.get().console();
        ConsoleSettings.Oidc oidc = settings.oidc();
        if (oidc == null || !byClient.tryTake(BehindProxy.clientOf(request.getRemoteAddr()))) {
            return "/login?unfinished";
        }
        try {
            Discovered known = discovered;
            if (known == null || !known.settings.equals(settings)) {
                known = new Discovered(
                        settings,
                        new IdentityProvider(oidc, settings.link(CALLBACK).orElseThrow()));
                discovered = known;
            }
            return step.apply(known.provider);
        } catch (RuntimeException failure) {
            // Spring's client has no common exception for a provider that is down, misnamed or not to be trusted.
            log.warn(
                    "A login through {} failed: {}",
                    oidc.issuer(),
                    Text.shorten(Text.oneLine(String.valueOf(failure.getMessage())), 500));
            return "/login?provider";
        }
    }
}
