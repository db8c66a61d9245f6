package dev.formferry.storage.tokens;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenFileTest {
    @TempDir
    Path folder;

    @Test
    void tokensRotateAndOnlyTheirHashesAreKept() throws IOException {
        TokenFile file = TokenFile.beside(folder.resolve("formferry.yml"));
        TokenFile.Created old = file.create("contact", Instant.EPOCH);
        TokenFile.Created next = file.create("contact", Instant.EPOCH);
        assertThat(Files.readString(file.path())).doesNotContain(old.token(), next.token());
        assertThat(file.read().admits("contact", old.token())).isTrue();
        assertThat(file.read().admits("other", old.token())).isFalse();

        assertThat(file.revoke(old.id())).isTrue();

        assertThat(file.read().admits("contact", old.token())).isFalse();
        assertThat(file.read().admits("contact", next.token())).isTrue();
        assertThat(file.revoke(next.id())).isTrue();
        assertThat(file.read().tokens()).isEmpty();
    }

    @Test
    void aVersionOneFileStillAdmits() throws IOException {
        Path file = Files.writeString(folder.resolve("tokens.yml"), """
                version: 1
                tokens:
                  - {id: "00c0ffee", form: "contact", sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", created: "2026-12-18T20:00:00Z"}
                """);
        assertThat(new TokenFile(file).read().admits("contact", "abc")).isTrue();
    }
}
