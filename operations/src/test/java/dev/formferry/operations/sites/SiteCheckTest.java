package dev.formferry.operations.sites;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.testing.Configs;
import java.time.Instant;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteCheckTest {
    private static final String POSTS = "action='https://forms.example/f/contact' method=post";
    private static final String INPUTS = "<input name=email><textarea name=message></textarea><button>Send</button>";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            action='https://forms.example/f/contcat' method=post | | | Did you mean "contact"?
            action='https://forms.example/f/contact' | |  | Add method="post"
            action='http://forms.example/f/contact' method=post | |  | Begin the action with https://
            action='http://localhost:8080/f/contact' method=post | <script src=a.js></script> | | posts to http://localhost:8080, which is not the public-url
            action='/search' | <script type=application/ld+json></script> | | No form on the page posts to Formferry
            | <input id=phone> | | The input with id="phone" has no name
            | | fields: {name: required} | Add one with name="name"
            | <input name=Name> | fields: {name: required} | Add one with name="name"
            | <input name=name disabled> | fields: {name: required} | Add one with name="name"
            | <input name=name form=other> | fields: {name: required} | Add one with name="name"
            | | fields: {terms: accepted} | Add one with name="terms"
            | | fields: {email: [required, confirmed]} | name="email_confirmation"
            | <input type=FILE name=cv> | uploads: true | Add enctype="multipart/form-data"
            | <input name=cv> | fields: {cv: [required, file]} | "cv" takes a file, and its input takes text
        | <textarea name=pics[]></textarea> | fields: {pics.*: image} | "pics" takes a file
        | | origins: https://site.example | Add it to forms.contact.origins
            | <script src=//challenges.cloudflare.com/turnstile/v0/api.js></script> | captcha: {provider: turnstile, secret: s} | lacks its widget
            | <div class=g-recaptcha></div> | captcha: {provider: hcaptcha, secret: s} | lacks its widget
            | <label>Website <input name=Website id=website></label> | honeypot: website | "Website" has a honeypot's name
            | <p class=row><input name=a><p class=row><input name=url> | honeypot: url | "url" has a honeypot's name
            | <input name=url class=special required> | honeypot: url | "url" has a honeypot's name
            | <input type=hidden name=_gotcha value=1> | | "_gotcha" has a honeypot's name
            | <input name=phone> | strict: true, fields: {email: email, message: string} | "phone" has no rule
            | | auth: token | remove forms.contact.auth
            | | enabled: false | change forms.contact.enabled
            """)
    void eachMismatchIsNamedWithItsFix(String attributes, String more, String settings, String fix) {
        assertThat(check(attributes, more, settings).mismatches())
                .singleElement()
                .asString()
                .contains(fix);
    }

    @Test
    void aFileInputOnAFormThatTakesNoFilesIsNamed() {
        assertThat(check(POSTS + " enctype=multipart/form-data", "<input type=file name=cv>", null)
                        .mismatches())
                .singleElement()
                .asString()
                .contains("Set forms.contact.uploads to true");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ACTION=' //forms.example/f/contact/ ' METHOD=POST | |
            action='https://forms.example/ajax/contact' method=post | |
            action='https://forms.example/p/1/f/contact.json?a=1' method=post | |
            action='https://forms.example/submit' method=post | <input type=hidden name=access_key value=contact> |
            hx-post='https://forms.example/f/contact' hx-encoding=multipart/form-data | <input type=file name=cv> | uploads: true
            id=f | <button formaction='https://forms.example/f/contact' formmethod=post>Go</button> |
            id=f action='https://forms.example/f/contact' method=post | </form><input name=name form=f> | fields: {name: required}
            | </form><form action=/search><input type=search> |
            | </form><form action='https://other.example/f/contact'><input> |
            | <input type=submit><input type=reset><input type=hidden> |
            | <input name='topics[]'><input name='address[city]'> | fields: {topics: required, address.city: required, "rows.*.qty": required}
            | <sl-input name=name></sl-input> | fields: {name: required}
            | | fields: {name: [sometimes, required], phone: "required_without:email"}
            | | origins: "https://*.site.example"
            | <input name=_gotcha style='display: none'> |
            | <p hidden><input name=url><input name=_gotcha></p> | honeypot: url
            | <p class=x1><input name=url></p> | honeypot: url
            | <style>[name=url] {opacity: 0}</style><input name=url> | honeypot: url
            | <div class=cf-turnstile></div> | captcha: {provider: turnstile, secret: s}
            | <altcha-widget></altcha-widget> | captcha: {provider: altcha, secret: s}
            | <script>grecaptcha.execute()</script> | captcha: {provider: recaptcha-v3, secret: s}
            | <input name=_gotcha hidden><input type=hidden name=_next> | strict: true, fields: {email: email, message: string}
            """)
    void whatWorksInABrowserFits(String attributes, String more, String settings) {
        SiteCheck check = check(attributes, more, settings);
        assertThat(check.mismatches()).isEmpty();
        assertThat(check.remarks()).containsExactly("The form contact fits its settings.");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<div id=app></div><script src=app.js></script>",
                "<form onsubmit=send()><input id=email></form><script>function send() {}</script>",
                "<iframe src='https://forms.example/f/contact'></iframe>",
                "<form " + POSTS + "></form><script src=app.js></script>"
            })
    void aFormThatAScriptBuildsIsNoMismatch(String html) {
        SiteCheck check = check(html, "fields: {email: required}");
        assertThat(check.mismatches()).isEmpty();
        assertThat(check.headline()).contains("could not be checked");
        assertThat(check.remarks()).singleElement().asString().contains("a script");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            action='/f/contact' method=post | | auth: token | Unless that server passes posts on
            action='https://forms.example/f/contact' data-formferry | <script src=formferry.js></script> | | A script sends the form
            | <script src=/_next/app.js></script> | captcha: {provider: turnstile, secret: s} | The captcha could not be checked
            """)
    void whatTheHtmlCannotShowIsSaidAndIsNoMismatch(String attributes, String more, String settings, String doubt) {
        SiteCheck check = check(attributes, more, settings);
        assertThat(check.mismatches()).isEmpty();
        assertThat(check.headline()).endsWith("could not be checked in full.");
        assertThat(check.remarks()).singleElement().asString().contains(doubt);
    }

    @Test
    void aRelativeActionFollowsThePagesBase() {
        assertThat(check("<base href='https://forms.example/'><form action=f/other method=post></form>", "")
                        .mismatches())
                .singleElement()
                .asString()
                .startsWith("other: There is no form");
    }

    private static SiteCheck check(String attributes, String more, String settings) {
        return check(
                "<form " + requireNonNullElse(attributes, POSTS) + ">"
                        + requireNonNullElse(more, "").replace("</form>", INPUTS + "</form>") + INPUTS + "</form>",
                requireNonNullElse(settings, ""));
    }

    private static SiteCheck check(String html, String settings) {
        Config config = Configs.of(
                "{mail: {driver: inbox}, public-url: 'https://forms.example', forms: {contact: {to: a@example.test, "
                        + settings + "}}}");
        return SiteCheck.of(
                new Page(WebAddress.parse("https://www.site.example/contact"), Jsoup.parse(html)),
                config,
                Instant.EPOCH);
    }
}
