package dev.formferry.console.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Digests;
import dev.formferry.model.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicInteger;

/** The one secret that opens the console, and the throttle on guessing it. */
public final class AdminToken {
    private static final int GUESSES = 10;

    private final byte[] hash;
    private final Cache<String, AtomicInteger> guesses = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();

    enum Guess {
        RIGHT,
        WRONG,
        THROTTLED
    }

    public AdminToken(String token) {
        this.hash = Digests.sha256(token.strip());
    }

    /** Reads the token from the file. A missing file is created with a new token, and only its owner can read it. */
    public static AdminToken keptIn(Path file) {
        try {
            // A file that a power cut has filled with zeros would be a token that anybody can guess.
            if (!Files.exists(file)
                    || Files.readString(file, ISO_8859_1).chars().allMatch(c -> c == 0)) {
                byte[] random = new byte[24];
                new SecureRandom().nextBytes(random);
                // A temporary file is readable only by its owner from the start.
                Path created = Files.createTempFile(file.toAbsolutePath().getParent(), "admin-token", null);
                Files.move(
                        Files.writeString(created, HexFormat.of().formatHex(random) + "\n"),
                        file,
                        StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException failure) {
            throw new Problem("Cannot write " + file + ": " + Problem.reason(failure) + ".", failure);
        }
        String token = TextFiles.read(file);
        if (token.isBlank()) {
            throw new Problem(file + " holds no token. Delete it to get a new one.");
        }
        return new AdminToken(token);
    }

    String seal(String cookie) {
        return Digests.name(cookie, HexFormat.of().formatHex(hash));
    }

    /** Once throttled, even the right token is not looked at: otherwise guessing could go on at full speed. */
    synchronized Guess check(String presented, String client) {
        AtomicInteger wrong = guesses.getIfPresent(client);
        if (wrong != null && wrong.get() >= GUESSES) {
            return Guess.THROTTLED;
        }
        if (MessageDigest.isEqual(hash, Digests.sha256(presented.strip()))) {
            return Guess.RIGHT;
        }
        guesses.get(client, first -> new AtomicInteger()).incrementAndGet();
        return Guess.WRONG;
    }
}
