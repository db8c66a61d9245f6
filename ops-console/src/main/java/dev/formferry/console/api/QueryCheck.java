package dev.formferry.console.api;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.console.index.Filter;
import dev.formferry.model.text.Text;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.util.UriComponentsBuilder;

/** Refuses a query that a route would obey only in part, since a filter that is ignored exports or erases too much. */
@Component
final class QueryCheck implements WebMvcConfigurer, HandlerInterceptor {
    /** An empty value of these is most likely a script's unset variable, and would mean everybody. */
    private static final Set<String> NEVER_EMPTY = Set.of("client", "form", "email");

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this).addPathPatterns("/api/**");
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        if (handler instanceof HandlerMethod route) {
            List<String> known = parametersOf(route);
            if (!known.isEmpty() && request.getContentLengthLong() > 0) {
                // A misspelt filter in a body would go unnoticed.
                throw new Filter.BadRequest("This route takes its parameters in the address, and no body.");
            }
            // The servlet's own parameters would include, and use up, a body that is labelled as a form.
            UriComponentsBuilder.newInstance()
                    .query(request.getQueryString())
                    .build()
                    .getQueryParams()
                    .forEach((name, values) -> check(name, values, known));
        }
        return true;
    }

    private static void check(String name, List<String> values, List<String> known) {
        if (!known.contains(name)) {
            throw new Filter.BadRequest("The parameter \"" + Text.shorten(name, 60) + "\" is unknown. This route takes "
                    + (known.isEmpty() ? "no parameters" : String.join(", ", known)) + ".");
        }
        if (values.size() > 1) {
            throw new Filter.BadRequest("The parameter " + name + " is given more than once.");
        }
        if (name.equals("spam") && !"no".equals(values.get(0))) {
            throw new Filter.BadRequest("The parameter spam can only be no. For spam alone, use state=spam.");
        }
        if (NEVER_EMPTY.contains(name) && requireNonNullElse(values.get(0), "").matches("(\\+|%20)*")) {
            throw new Filter.BadRequest("The parameter " + name + " is empty. Give it a value, or leave it out.");
        }
    }

    private static List<String> parametersOf(HandlerMethod route) {
        Takes takes = route.getMethodAnnotation(Takes.class);
        return takes == null
                ? List.of()
                : Stream.concat(takes.filters() ? Filter.PARAMETERS.stream() : Stream.empty(), Stream.of(takes.value()))
                        .toList();
    }
}
