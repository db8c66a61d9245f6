package dev.formferry.storage.troubles;

import dev.formferry.model.records.Trouble;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How the last probe ended. The results of SPF, DKIM and DMARC are the receiving server's words, such as {@code pass}. Each is
 * null if the probe did not arrive, or if that server recorded none.
 *
 * @param passed whether the probe arrived, and not in the junk folder
 * @param text the whole result in words for an operator
 */
public record ProbeResult(
        Instant at,
        boolean passed,
        String text,
        @Nullable String spf,
        @Nullable String dkim,
        @Nullable String dmarc) {
    public static final RecordType<ProbeResult> TYPE = RecordKind.PROBE_RESULT.memo(ProbeResult.class);

    public Optional<Trouble> trouble() {
        return passed ? Optional.empty() : Optional.of(new Trouble(Trouble.Kind.PROBE_FAILED, text));
    }
}
