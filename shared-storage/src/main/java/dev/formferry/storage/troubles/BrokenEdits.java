package dev.formferry.storage.troubles;

import dev.formferry.model.Problem;
import dev.formferry.model.records.Trouble;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports that a file on this process's disk is not the version in force. Each process may have its own copy of the
 * file. So a process with a good copy ends the trouble only when it starts or when its copy is fixed, and a process
 * with a broken copy then raises the trouble again.
 */
public final class BrokenEdits implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(BrokenEdits.class);

    private final String subject;
    private final StandingTroubles troubles;
    private final BooleanSupplier kafkaIsUp;
    private Optional<String> reported = Optional.empty();
    private boolean hasReported;
    private boolean closed;

    /** @param subject what the file is called in a sentence */
    public BrokenEdits(String subject, StandingTroubles troubles, BooleanSupplier kafkaIsUp) {
        this.subject = subject;
        this.troubles = troubles;
        this.kafkaIsUp = kafkaIsUp;
    }

    /** @param mistakes one on each line, or nothing while the file is in force */
    public synchronized void report(Optional<String> mistakes) {
        if (closed || !kafkaIsUp.getAsBoolean()) {
            return;
        }
        try {
            boolean endedElsewhere = mistakes.isPresent()
                    && troubles.textOf(Trouble.Kind.CONFIG_BROKEN, subject).isEmpty();
            if (!hasReported || !mistakes.equals(reported) || endedElsewhere) {
                troubles.set(Trouble.Kind.CONFIG_BROKEN, subject, mistakes.map(this::describe));
                reported = mistakes;
                hasReported = true;
            }
        } catch (Problem kafkaIsAway) {
            log.debug("The state of {} is reported later.", subject, kafkaIsAway);
        }
    }

    private String describe(String mistakes) {
        return "An edit of " + subject + " is not in force, and the next restart will fail. "
                + mistakes.lines().findFirst().orElse("");
    }

    @Override
    public synchronized void close() {
        closed = true;
    }
}
