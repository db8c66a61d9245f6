package dev.formferry.launcher.cli;

import dev.formferry.console.Console;
import dev.formferry.console.access.AdminToken;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.WebAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

final class ConsoleOptions {
    @Option(
            names = "--admin-token",
            paramLabel = "TOKEN",
            description =
                    "The token for logging in to the console, of 16 characters or more. Prefer FORMFERRY_ADMIN_TOKEN, since other users can"
                            + " see a command line (default: a token that Formferry makes in the data folder).")
    @Nullable
    String token;

    private boolean firstStart;

    AdminToken token(Path dataFolder) {
        firstStart |= (token == null || token.isBlank()) && !Files.exists(file(dataFolder));
        return token == null || token.isBlank()
                ? AdminToken.keptIn(file(dataFolder))
                : AdminToken.of(token, "FORMFERRY_ADMIN_TOKEN or --admin-token");
    }

    String whereTheTokenIs(Path dataFolder) {
        return token == null || token.isBlank() ? "token in " + file(dataFolder).toAbsolutePath() : "token as given";
    }

    /** Returns a login link only at the start that created the token, since the link ends up in the logs. */
    Optional<String> firstLink(Console console, Config config, String address) {
        boolean first = firstStart;
        firstStart = false;
        WebAddress url = config.console().url();
        return first ? Optional.of((url == null ? address : url.plus("")) + console.loginLink()) : Optional.empty();
    }

    private static Path file(Path dataFolder) {
        return dataFolder.resolve("admin-token");
    }
}
