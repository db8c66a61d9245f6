package dev.formferry.ingest.web;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Origin;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Digests;
import dev.formferry.web.markup.Widget;
import java.util.Base64;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A page's Content-Security-Policy. It allows the page's own style blocks by their hashes, and pictures, fonts and
 * style sheets from the form's sites. It has no {@code form-action}, which browsers also apply to the redirect that
 * follows a post.
 */
record ContentPolicy(String sites, String logo, String scripts, String widget) {
    private static final Pattern STYLE_BLOCK =
            Pattern.compile("<style[^>]*>(.*?)</style>", Pattern.DOTALL | Pattern.CASE_INSENSITIVE);

    static ContentPolicy withoutScripts(@Nullable FormSettings form) {
        return new ContentPolicy(sitesOf(form), logoOf(form), "", "");
    }

    static ContentPolicy withScripts(FormSettings form) {
        CaptchaSettings captcha = form.spam().captcha();
        String widget = captcha == null ? "" : Widget.of(captcha).sources();
        return new ContentPolicy(sitesOf(form), logoOf(form), "'self'", widget);
    }

    String of(String html) {
        String hashes = STYLE_BLOCK
                .matcher(html)
                .results()
                .map(block -> "'sha256-" + Base64.getEncoder().encodeToString(Digests.sha256(block.group(1))) + "'")
                .collect(joining(" "));
        return Stream.of(
                        "default-src 'none'",
                        // Captcha widgets write styles of their own into the page.
                        directive("style-src", widget.isEmpty() ? hashes : "'unsafe-inline'", sites, widget),
                        directive("img-src", "data:", sites, logo),
                        directive("font-src", sites),
                        directive("script-src", scripts, widget),
                        directive("connect-src", scripts, widget),
                        directive("child-src", widget),
                        "base-uri 'none'",
                        "frame-ancestors " + (sites.isEmpty() ? "'none'" : sites))
                .filter(directive -> !directive.isEmpty())
                .collect(joining("; "));
    }

    private static String directive(String name, String... sources) {
        String allowed = Stream.of(sources).filter(source -> !source.isEmpty()).collect(joining(" "));
        return allowed.isEmpty() ? "" : name + " " + allowed;
    }

    private static String logoOf(@Nullable FormSettings form) {
        WebAddress logo = form == null ? null : form.display().logo();
        return logo == null ? "" : logo.origin();
    }

    private static String sitesOf(@Nullable FormSettings form) {
        return form == null
                ? ""
                : form.admission().origins().stream().map(Origin::pattern).collect(joining(" "));
    }
}
