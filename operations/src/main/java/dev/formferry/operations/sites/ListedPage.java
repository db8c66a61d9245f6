package dev.formferry.operations.sites;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Trouble;
import dev.formferry.storage.troubles.StandingTroubles;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** One of a form's {@code pages}. Each has a trouble of its own. */
public record ListedPage(String form, WebAddress address) {
    /** Lists the pages of open forms only, since a closed form may have been taken off its page. */
    public static List<ListedPage> allIn(Config config, Instant now) {
        return config.forms().entrySet().stream()
                .filter(form -> form.getValue().admission().isOpen(now))
                .flatMap(form ->
                        form.getValue().admission().pages().stream().map(page -> new ListedPage(form.getKey(), page)))
                .distinct()
                .toList();
    }

    public String subject() {
        return form + " " + address;
    }

    /** Raises or ends the trouble. The mismatches of other known forms on the page are left to their own {@code pages}. */
    public void report(SiteCheck check, StandingTroubles troubles) {
        List<String> mismatches = new ArrayList<>(check.elsewhere().stream().toList());
        for (SiteCheck.Form found : check.forms()) {
            if (found.name().equals(form)) {
                mismatches.addAll(found.mismatches());
            } else if (!found.known()) {
                found.labelled().forEach(mismatches::add);
            }
        }
        boolean absent = check.forms().stream().noneMatch(found -> found.name().equals(form));
        if (!mismatches.isEmpty()) {
            raise("does not fit the form " + form + ". " + String.join(" ", mismatches), troubles);
        } else if (!absent) {
            troubles.end(Trouble.Kind.SITE_MISMATCH, subject());
        } else if (!check.mayHaveMore()) {
            raise(
                    "has no form element that posts to the form " + form + ". Correct the page, or forms." + form
                            + ".pages.",
                    troubles);
        } else if (troubles.textOf(Trouble.Kind.SITE_MISMATCH, subject()).isPresent()) {
            // Keep the trouble: the page may now be a login page or a notice, which does not show that the form was
            // mended.
            raise(
                    "did not fit the form " + form
                            + ", and now cannot be checked. If a script builds the form, take the page off forms."
                            + form + ".pages.",
                    troubles);
        }
    }

    private void raise(String finding, StandingTroubles troubles) {
        troubles.raise(Trouble.Kind.SITE_MISMATCH, subject(), "The page " + address + " " + finding);
    }
}
