package dev.formferry.ingest.watch;

import dev.formferry.ingest.admission.ClientAddresses;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Hears what becomes of each post. Neither method waits for Kafka. */
@Component
public final class FormWatch {
    private final ClientAddresses addresses;
    private final RefusedBrowsers browsers;
    private final RefusalCounts counts;

    FormWatch(ClientAddresses addresses, RefusedBrowsers browsers, RefusalCounts counts) {
        this.addresses = addresses;
        this.browsers = browsers;
        this.counts = counts;
    }

    /** @param post null if it was refused before its body was read */
    public void refused(FormContext context, Refusal refusal, @Nullable Post post) {
        if (context.form() == null) {
            return;
        }
        Optional<Browser> browser = Browser.of(context, addresses);
        List<Cause> causes = browser.map(visitor -> new Diagnosis(context, visitor, post).causesOf(refusal))
                .orElse(List.of());
        causes.forEach(cause -> browsers.refused(context, cause, browser.orElseThrow()));
        browser.filter(any -> refusal.reason() == Reason.ORIGIN && (post == null || !post.fillsHoneypot()))
                .ifPresent(stranger -> counts.noteUnlistedSite(context.key(), stranger));
        Optional<String> diagnosed = causes.stream().findFirst().map(Cause::clause);
        counts.count(context.key(), diagnosed.orElse(Cause.clauseOf(refusal.reason())));
    }

    /** Do not call this for a post that is taken for spam: a bot that gets through does not show that visitors do. */
    public void accepted(FormContext context) {
        browsers.accepted(context.name());
    }
}
