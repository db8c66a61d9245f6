package dev.formferry.storage.tokens;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.config.reading.Live;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.files.DurableFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** {@code tokens.yml}, beside the configuration. */
public record TokenFile(Path path) {

    public static final String NAME = "tokens.yml";

    public static TokenFile beside(Path config) {
        return new TokenFile(config.resolveSibling(NAME));
    }

    public Tokens read() {
        Tokens tokens = Files.exists(path)
                ? new ConfigReader(path, Map.of(), List.of()).as(Tokens.class).orElse(Tokens.NONE)
                : Tokens.NONE;
        if (tokens.version() > Tokens.NONE.version()) {
            throw new Problem(path + " was written by a newer release of Formferry.");
        }
        return tokens;
    }

    public Live<Tokens> follow() {
        return new Live<>(path, filesRead -> read());
    }

    public record Created(String id, String token) {
        public static Created atRandom() {
            return new Created(
                    HexFormat.of().formatHex(Digests.random(4)),
                    "ff_" + Base64.getUrlEncoder().withoutPadding().encodeToString(Digests.random(32)));
        }

        /** The stored form of the token, which has only its hash. */
        public Tokens.Token forForm(String form, Instant now) {
            return new Tokens.Token(id, form, Tokens.hash(token), now.truncatedTo(ChronoUnit.SECONDS));
        }
    }

    public Created create(String form, Instant now) {
        Created created = Created.atRandom();
        change(tokens -> tokens.add(created.forForm(form, now)));
        return created;
    }

    /** Returns whether there was such a token. */
    public boolean revoke(String id) {
        return change(tokens -> tokens.removeIf(token -> token.id().equals(id)));
    }

    private boolean change(Predicate<List<Tokens.Token>> edit) {
        // Without the lock, a create that overlaps a revoke could bring the revoked token back.
        try (FileChannel lock = FileChannel.open(
                path.resolveSibling("tokens.yml.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            List<Tokens.Token> tokens = new ArrayList<>(read().tokens());
            boolean changed = edit.test(tokens);
            if (changed) {
                DurableFiles.write(path, out -> out.write(format(tokens).getBytes(UTF_8)));
            }
            return changed;
        } catch (IOException failure) {
            throw new Problem("Cannot write " + path + ": " + Problem.reason(failure) + ".", failure);
        }
    }

    /** The text of a file with these tokens. */
    public static String format(List<Tokens.Token> tokens) {
        return "# Written by \"formferry token\". It holds hashes, never the tokens.\nversion: 1\ntokens:\n"
                + tokens.stream()
                        .map(token -> "  - {id: \"%s\", form: \"%s\", sha256: \"%s\", created: \"%s\"}\n"
                                .formatted(token.id(), token.form(), token.sha256(), token.created()))
                        .collect(joining());
    }
}
