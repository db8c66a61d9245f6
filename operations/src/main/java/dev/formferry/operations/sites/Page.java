package dev.formferry.operations.sites;

import dev.formferry.model.Problem;
import dev.formferry.model.config.WebAddress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;

/** @param address where the page was found, after any redirects */
public record Page(WebAddress address, Document html) {
    private static final Pattern REFRESH =
            Pattern.compile("(?i)\\s*\\d+\\s*[;,]\\s*(?:url\\s*=\\s*)?['\"]?([^'\"]+).*");

    /** Takes an address as people type it, which may be without {@code https://}. */
    public static Optional<WebAddress> addressOf(String typed) {
        return WebAddress.tryParse(typed.contains("://") ? typed : "https://" + typed.strip());
    }

    /** A page that has been built, and that will be published at this address. */
    public static Page read(Path file, WebAddress address) {
        try {
            return new Page(address, Jsoup.parse(file, null, address.toString()));
        } catch (IOException failure) {
            throw new Problem("Cannot read " + file + ": " + Problem.reason(failure) + ".", failure);
        }
    }

    List<PageForm> forms() {
        return html.forms().stream().map(form -> new PageForm(this, form)).toList();
    }

    /** Follows a link as a browser does, from the page's {@code base} if it has one. */
    Optional<WebAddress> resolve(String link) {
        return Optional.ofNullable(html.selectFirst("base[href]"))
                .flatMap(base -> address.resolve(base.attr("href").strip()))
                .orElse(address)
                .resolve(link.strip());
    }

    /** The target of a meta refresh on a page without forms. Hosts that serve only static files redirect in this way. */
    Optional<WebAddress> refreshTarget() {
        return Optional.ofNullable(html.selectFirst("meta[http-equiv=refresh]:not(noscript meta)"))
                .filter(refresh -> html.forms().isEmpty())
                .map(refresh -> REFRESH.matcher(refresh.attr("content")))
                .filter(Matcher::matches)
                .flatMap(target -> resolve(target.group(1)));
    }

    /** Whether a browser may show more than the HTML says. */
    boolean hasScripts() {
        return html.selectFirst("script:not([type*=json])") != null;
    }

    /** Whether the page uses a framework, which builds parts of the page from scripts that are not in the HTML. */
    boolean hasAFramework() {
        return html.selectFirst(
                        "script[type=module][src], script[src*=/_next/], script[src*=/_nuxt/], astro-island, #___gatsby")
                != null;
    }

    /** Whether the page has no form, script or frame, as is usual for a maintenance notice. */
    public boolean isBare() {
        return html.forms().isEmpty() && !mayHaveMore();
    }

    boolean mayHaveMore() {
        return hasScripts() || html.selectFirst("iframe") != null;
    }
}
