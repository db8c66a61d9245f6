package dev.formferry.worker.engine;

import java.time.Duration;

/**
 * The answer to a request for a turn to send.
 *
 * @param askAgainIn zero if the turn is now the caller's
 */
public record Turn(Duration askAgainIn) {
    public static final Turn GRANTED = new Turn(Duration.ZERO);

    public boolean isGranted() {
        return askAgainIn.isZero();
    }
}
