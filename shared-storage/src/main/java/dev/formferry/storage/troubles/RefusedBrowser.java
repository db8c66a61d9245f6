package dev.formferry.storage.troubles;

import static java.util.stream.Collectors.groupingBy;

import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One browser on a form's own site that was refused since the form last accepted a post. Ingest processes write these, and
 * enough of them with one cause are the trouble {@code posts_refused}.
 *
 * @param cause the trouble's text, which names the form, the cause and the fix
 * @param browser a digest that tells a few browsers apart, and is too short to name one
 * @param settings a digest of the settings under which it was refused
 * @param intermittent this cause lets some posts through, so an accepted post does not show it to be mended
 * @param site the origin of its page, if the browser told it. Earlier releases stored none
 */
public record RefusedBrowser(
        String form,
        String cause,
        String browser,
        String settings,
        Instant at,
        boolean intermittent,
        @Nullable String site) {
    public static final RecordType<RefusedBrowser> TYPE = RecordKind.REFUSED_BROWSER.memo(RefusedBrowser.class);

    /** How many refused browsers raise the trouble. Fewer may be a coincidence. */
    public static final int ENOUGH = 5;

    public static List<Trouble> troublesAmong(Stream<RefusedBrowser> refused) {
        Map<String, Long> counts =
                refused.collect(groupingBy(RefusedBrowser::cause, TreeMap::new, Collectors.counting()));
        return counts.entrySet().stream()
                .filter(cause -> cause.getValue() >= ENOUGH)
                .map(cause -> new Trouble(Trouble.Kind.POSTS_REFUSED, cause.getKey()))
                .toList();
    }

    public String key() {
        return form + "/" + Digests.name(cause) + "/" + browser;
    }
}
