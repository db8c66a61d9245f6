package dev.formferry.console.access;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Digests;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.SecretFile;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;

/** The one secret that opens the console, and the throttle on guessing it. */
public final class AdminToken {
    private static final int GUESSES = 10;
    private static final int SHORTEST = 16;

    private final byte[] hash;
    private final Throttle wrongGuesses = new Throttle(GUESSES, Duration.ofMinutes(1), TimeSource.SYSTEM);

    enum Guess {
        RIGHT,
        WRONG,
        THROTTLED
    }

    public AdminToken(String token) {
        this.hash = Digests.sha256(token.strip());
    }

    /**
     * Refuses a token that is short enough to be guessed.
     *
     * @param source where it comes from, for the message
     */
    public static AdminToken of(String token, String source) {
        if (token.strip().length() < SHORTEST) {
            throw new Problem("The admin token in " + source + " is too short. It needs at least " + SHORTEST
                    + " characters, and \"openssl rand -hex 24\" makes a good one.");
        }
        return new AdminToken(token);
    }

    /** Reads the token from the file, which is created if it is missing. */
    public static AdminToken keptIn(Path file) {
        return of(SecretFile.readOrCreate(file), file.toString());
    }

    /** For a route outside the console. A wrong token counts as a guess. */
    public boolean admits(String presented, String clientAddress) {
        return check(presented, BehindProxy.clientOf(clientAddress)) == Guess.RIGHT;
    }

    String seal(String cookie) {
        return Digests.name(cookie, HexFormat.of().formatHex(hash));
    }

    /** Once throttled, even the right token is not looked at: otherwise guessing could go on at full speed. */
    synchronized Guess check(String presented, String client) {
        if (wrongGuesses.isSpent(client)) {
            return Guess.THROTTLED;
        }
        if (MessageDigest.isEqual(hash, Digests.sha256(presented.strip()))) {
            return Guess.RIGHT;
        }
        wrongGuesses.tryTake(client);
        return Guess.WRONG;
    }
}
