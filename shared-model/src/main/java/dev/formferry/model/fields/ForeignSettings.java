package dev.formferry.model.fields;

import java.util.regex.Pattern;

/**
 * The hidden fields by which other form services and frameworks are configured. They are known by name and not by their
 * underscore, since a site's own {@code _order} is something that its owner wants to read.
 */
public final class ForeignSettings {
    private static final Pattern NAMES = Pattern.compile(
            "(?i)_(captcha|template|auto_?response|auto_?reply|b?cc|to|from|from_?name|url|language|lang|locale|format|blacklist"
                    + "|webhook|confirmation|optin|append|after|error|success|host|form_?id|form_?name|site|token|csrf|method"
                    + "|wpnonce|wp_http_referer|wpcf7.*|formsubmit.*|(email|feedback)\\..*)"
                    + "|form-name|access_?key|api_?key|ccemail|redirect(_?to)?|recaptcha[-_]response"
                    + "|csrfmiddlewaretoken|authenticity_token|__RequestVerificationToken");

    private ForeignSettings() {}

    public static boolean include(String name) {
        return name.length() <= 60 && NAMES.matcher(FieldNames.path(name)).matches();
    }
}
