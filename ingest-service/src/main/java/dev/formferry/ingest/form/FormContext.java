package dev.formferry.ingest.form;

import static java.util.Objects.requireNonNull;

import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Network;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.InForce;
import dev.formferry.web.proxies.ProxyHeaders;
import jakarta.servlet.http.HttpServletRequest;
import java.net.InetAddress;
import java.util.Collections;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriComponentsBuilder;

/**
 * The form that a request addresses, under the configuration that holds for all of it.
 *
 * @param formName null until the body names it, on a route whose path does not
 * @param chosen the language that the page has asked for
 */
public record FormContext(
        HttpServletRequest request,
        InForce inForce,
        @Nullable String formName,
        Audience audience,
        @Nullable Language chosen) {

    public FormContext(HttpServletRequest request, InForce inForce, @Nullable String formName) {
        this(request, inForce, formName, Audience.of(request));
    }

    public FormContext(HttpServletRequest request, InForce inForce, @Nullable String formName, Audience audience) {
        this(
                request,
                inForce,
                formName,
                audience,
                query(request, Language.FIELD).flatMap(Language::named).orElse(null));
    }

    public FormContext naming(@Nullable String name) {
        return new FormContext(request, inForce, name, audience, chosen);
    }

    /** With the language that the post chooses, if it chooses one. */
    public FormContext answering(Post post) {
        return Language.chosenIn(post.all())
                .map(language -> new FormContext(request, inForce, formName, audience, language))
                .orElse(this);
    }

    /** The servlet's own parameters would consume the body of a post. */
    static Optional<String> query(HttpServletRequest request, String name) {
        return Optional.ofNullable(request.getQueryString())
                .map(query -> UriComponentsBuilder.newInstance().query(query).build())
                .map(uri -> uri.getQueryParams().getFirst(name));
    }

    public Config config() {
        return inForce.config();
    }

    /** What belongs to this form alone, and to no other that has had its name, is kept under this. */
    public String key() {
        return inForce.keyOf(name());
    }

    /** Its own key, and those of the forms that have been joined with it. */
    public Set<String> keys() {
        return inForce.keysOf(name());
    }

    public Language language() {
        return chosen != null
                ? chosen
                : Optional.ofNullable(form()).map(FormSettings::language).orElse(config().language());
    }

    /** The form's settings in the visitor's language, for whatever the visitor reads. */
    public FormSettings wording() {
        return settings().in(language());
    }

    /** Empty if it was not sent. Repeated ones are joined with commas. */
    public String header(String name) {
        return request.getHeader(name) == null
                ? ""
                : String.join(", ", Collections.list(request.getHeaders(name))).strip();
    }

    /** Whether a person will see the answer, not a script. */
    public boolean isNavigation() {
        return audience == Audience.PERSON;
    }

    public @Nullable FormSettings form() {
        return formName == null ? null : config().forms().get(formName);
    }

    /** Refuses the request if there is no such form. */
    public FormSettings settings() {
        return Optional.ofNullable(form()).orElseThrow(Refusal::unknownForm);
    }

    public String name() {
        return requireNonNull(formName);
    }

    /** The page that posted, as far as the browser tells. */
    public Optional<WebAddress> page() {
        Optional<WebAddress> referer = WebAddress.tryParse(header("referer"));
        if (!hasOrigin()) {
            return referer;
        }
        return WebAddress.tryParse(header("origin"))
                .map(origin -> referer.filter(page -> page.origin().equals(origin.origin()))
                        .orElse(origin));
    }

    private boolean hasOrigin() {
        return !header("origin").isEmpty() && !header("origin").equals("null");
    }

    /** Whether an address is this Formferry's own, as its hosted form and its error page are. */
    public boolean isOurs(WebAddress page) {
        WebAddress publicUrl = config().publicUrl();
        return (publicUrl != null && publicUrl.origin().equals(page.origin()))
                || page.origin().endsWith("://" + header("host").toLowerCase(Locale.ROOT));
    }

    /** Whether nothing shows a visitor behind the request: no other machine, no proxy, no public page and no site's server. */
    public boolean isFromOwnMachine() {
        return Network.address(request.getRemoteAddr())
                        .filter(InetAddress::isLoopbackAddress)
                        .isPresent()
                && !ProxyHeaders.showAProxy(request.getProtocol(), this::header)
                && Submission.Hints.namesOwnMachine(request.getServerName())
                && page().map(WebAddress::origin)
                        .map(Submission.Hints::namesOwnMachine)
                        .orElse(true)
                && !settings().admission().needsToken();
    }

    /** Whether the form takes posts from the page that sent this one. */
    public boolean originIsAllowed() {
        FormSettings form = form();
        if (form == null || form.admission().origins().isEmpty()) {
            return true;
        }
        // Privacy settings strip both headers, and an origin list is no authentication.
        return page().map(page -> isOurs(page) || isAmongOrigins(page)).orElse(!hasOrigin());
    }

    boolean isAmongOrigins(WebAddress page) {
        return settings().admission().origins().stream().anyMatch(origin -> origin.allows(page.origin()));
    }

    /** What to put before a path in a link from one of our pages to another. */
    public String linkBase() {
        WebAddress publicUrl = config().publicUrl();
        return publicUrl == null || publicUrl.uri().getRawPath().length() <= 1
                ? ""
                : publicUrl.uri().getRawPath().replaceFirst("/+$", "");
    }

    /** This Formferry's address, as the client reaches it. */
    public String base() {
        WebAddress publicUrl = config().publicUrl();
        String scheme = ProxyHeaders.sayHttps(this::header) ? "https://" : "http://";
        return publicUrl != null ? publicUrl.plus("") : scheme + header("host");
    }
}
