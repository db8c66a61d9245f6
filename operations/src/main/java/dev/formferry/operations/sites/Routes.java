package dev.formferry.operations.sites;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells from a form element's address which form of this Formferry it posts to. */
record Routes(Config config) {
    private static final Pattern ROUTE = Pattern.compile("(?:/f|/ajax|/api/static|/submit)/+([^/]+)/*$|/submit/*$");

    /** Returns the form name under which the element posts to this Formferry. A form of that name need not exist. */
    Optional<String> formOf(PageForm form) {
        WebAddress publicUrl = config.publicUrl();
        Optional<String> host = form.action().map(Routes::hostOf);
        boolean ours = publicUrl == null || host.equals(Optional.of(hostOf(publicUrl)));
        // A site's own server may pass posts on to us.
        boolean passedOn = host.equals(Optional.of(hostOf(form.page().address())));
        return nameIn(form)
                .filter(name -> ours || (passedOn && config.form(name).isPresent()));
    }

    /** Returns the form name in the element's action, whichever host the action names. */
    Optional<String> nameIn(PageForm form) {
        return form.action()
                .map(action -> ROUTE.matcher(action.uri().getPath()))
                .filter(Matcher::find)
                .flatMap(route -> route.group(1) == null ? accessKey(form) : Optional.of(route.group(1)))
                .map(name -> config.form(name).isPresent() ? name : name.replaceFirst("\\.(json|txt)$", ""));
    }

    boolean isOurOwn(WebAddress page) {
        return config.publicUrl() != null && config.publicUrl().origin().equals(page.origin());
    }

    private static Optional<String> accessKey(PageForm form) {
        return form.named().stream()
                .filter(control -> control.attr("name").equalsIgnoreCase("access_key"))
                .map(control -> control.attr("value").strip())
                .findFirst();
    }

    private static String hostOf(WebAddress address) {
        return address.origin().replaceFirst("^https?://", "");
    }
}
