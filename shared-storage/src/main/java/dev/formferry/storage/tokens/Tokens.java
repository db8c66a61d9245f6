package dev.formferry.storage.tokens;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.formferry.model.config.Default;
import dev.formferry.model.text.Digests;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;

/** The content of {@code tokens.yml}. A form may have several tokens, so that one can replace another without a gap. */
public record Tokens(@Default("1") int version, List<Token> tokens) {
    static final Tokens NONE = new Tokens(1, List.of());

    /** A plain hash is enough: a token has 256 random bits, so there is nothing to guess. */
    public record Token(String id, String form, String sha256, Instant created) {}

    public boolean admits(String form, String presented) {
        byte[] hash = hash(presented).getBytes(US_ASCII);
        boolean admitted = false;
        for (Token token : tokens) {
            admitted |= MessageDigest.isEqual(hash, token.sha256.getBytes(US_ASCII)) && token.form.equals(form);
        }
        return admitted;
    }

    static String hash(String token) {
        return HexFormat.of().formatHex(Digests.sha256(token));
    }
}
