package dev.formferry.console.access;

import static java.util.Objects.requireNonNull;

import dev.formferry.console.index.Lookups;
import dev.formferry.model.text.View;
import dev.formferry.model.text.Views;
import dev.formferry.storage.forms.Forms;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.web.access.AccessDeniedHandler;
import org.springframework.security.web.access.intercept.RequestAuthorizationContext;
import org.springframework.security.web.csrf.CsrfException;
import org.springframework.stereotype.Component;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** What a viewer may reach. A route that is not listed here is the administrator's. A controller can ask for the {@link Account}. */
@Component
final class Viewers
        implements WebMvcConfigurer, HandlerInterceptor, HandlerMethodArgumentResolver, AccessDeniedHandler {

    /** The routes without an id must themselves limit what they show and do to the {@link Account}'s forms. */
    static final String[] ROUTES = {
        "/inbox",
        "/spam",
        "/export.csv",
        "/export.jsonl",
        "/export.xlsx",
        "/erase",
        "/marks",
        "/done",
        "/submissions/{id}",
        "/submissions/{id}/mail",
        "/submissions/{id}/files/*",
        "/submissions/{id}/edit",
        "/submissions/{id}/notes",
        "/submissions/{id}/block",
        "/submissions/{id}/resend"
    };

    private final Forms forms;
    private final Lookups lookups;

    Viewers(Forms forms, Lookups lookups) {
        this.forms = forms;
        this.lookups = lookups;
    }

    @View("console/forbidden.html")
    private record Forbidden(String title, String text) {}

    AuthorizationManager<RequestAuthorizationContext> allowing(Predicate<Account> test) {
        return (authentication, request) -> new AuthorizationDecision(
                test.test(Account.named(requireNonNull(authentication.get()).getName(), forms.inForce())));
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this).addPathPatterns("/submissions/**");
    }

    @Override
    public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
        resolvers.add(this);
    }

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        return parameter.getParameterType() == Account.class;
    }

    @Override
    public Account resolveArgument(
            MethodParameter parameter,
            @Nullable ModelAndViewContainer handling,
            NativeWebRequest request,
            @Nullable WebDataBinderFactory binders) {
        return Account.named(requireNonNull(request.getUserPrincipal()).getName(), forms.inForce());
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        Account account = Account.of(request, forms.inForce());
        if (!account.isAdmin()
                && request.getAttribute(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE) instanceof Map<?, ?> path) {
            account.require(lookups.findShown(String.valueOf(path.get("id"))));
        }
        return true;
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response, AccessDeniedException denied)
            throws IOException {
        if (denied instanceof CsrfException) {
            forbid(response, "Nothing was changed", "That page had expired, so nothing was changed.");
        } else if (!Account.of(request, forms.inForce()).seesAnything()) {

            response.sendRedirect("/login");
        } else if (request.getRequestURI().equals("/")) {
            response.sendRedirect("/inbox");
        } else {
            forbid(response, "You cannot open that page", "Only the administrator can open that page.");
        }
    }

    private static void forbid(HttpServletResponse response, String title, String text) throws IOException {
        response.setStatus(403);
        response.setContentType("text/html; charset=utf-8");
        response.getWriter().write(Views.html(new Forbidden(title, text)));
    }
}
