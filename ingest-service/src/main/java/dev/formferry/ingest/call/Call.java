package dev.formferry.ingest.call;

import static java.util.Objects.requireNonNull;

import dev.formferry.ingest.http.Request;
import dev.formferry.ingest.reading.RawPost;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.WebAddress;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A request, with the configuration that holds for all of it.
 *
 * @param formName null until the body names it, on a route whose path does not
 */
public record Call(
        Request request,
        Config config,
        Dialect dialect,
        @Nullable String formName) {
    public Call naming(RawPost post) {
        return formName != null ? this : new Call(request, config, dialect, dialect.formNamedBy(post));
    }

    public @Nullable FormSettings form() {
        return formName == null ? null : config.forms().get(formName);
    }

    /** For the steps that run only once the form is known. */
    public FormSettings settings() {
        return requireNonNull(form());
    }

    public String name() {
        return requireNonNull(formName);
    }

    /** The page that posted, as far as the browser tells. */
    public Optional<WebAddress> page() {
        Optional<WebAddress> referer = WebAddress.tryParse(request.header("referer"));
        if (!hasOrigin()) {
            return referer;
        }
        return WebAddress.tryParse(request.header("origin"))
                .map(origin -> referer.filter(page -> page.origin().equals(origin.origin()))
                        .orElse(origin));
    }

    public boolean hasOrigin() {
        return !request.header("origin").isEmpty() && !request.header("origin").equals("null");
    }

    /** Whether an address is this Formferry's own, as its hosted form and its error page are. */
    public boolean isOurs(WebAddress page) {
        WebAddress publicUrl = config.publicUrl();
        return (publicUrl != null && publicUrl.origin().equals(page.origin()))
                || page.origin().endsWith("://" + request.header("host").toLowerCase(Locale.ROOT));
    }

    /** Whether the form takes posts from the page that sent this one. */
    public boolean originIsAllowed() {
        FormSettings form = form();
        if (form == null || form.origins().isEmpty()) {
            return true;
        }
        // Privacy settings strip both headers, and an origin list is no authentication.
        return page().map(page ->
                        isOurs(page) || form.origins().stream().anyMatch(origin -> origin.allows(page.origin())))
                .orElse(!hasOrigin());
    }

    /** What to put before a path in a link from one of our pages to another. */
    public String linkBase() {
        WebAddress publicUrl = config.publicUrl();
        return publicUrl == null || publicUrl.uri().getRawPath().length() <= 1
                ? ""
                : publicUrl.uri().getRawPath().replaceFirst("/+$", "");
    }

    /** This Formferry's address, as the client reaches it. */
    public String base() {
        WebAddress publicUrl = config.publicUrl();
        String scheme = request.header("x-forwarded-proto").startsWith("https") ? "https://" : "http://";
        return publicUrl != null ? publicUrl.plus("") : scheme + request.header("host");
    }
}
