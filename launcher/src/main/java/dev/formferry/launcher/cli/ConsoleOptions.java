package dev.formferry.launcher.cli;

import dev.formferry.console.access.AdminToken;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

final class ConsoleOptions {
    @Option(
            names = "--admin-token",
            paramLabel = "TOKEN",
            description =
                    "Opens the console. Better set in the environment, where other users cannot see it (default: one is made in the data folder).")
    @Nullable
    String token;

    AdminToken token(Path dataFolder) {
        return token == null || token.isBlank() ? AdminToken.keptIn(file(dataFolder)) : new AdminToken(token);
    }

    String whereTheTokenIs(Path dataFolder) {
        return token == null || token.isBlank() ? "token in " + file(dataFolder).toAbsolutePath() : "token as given";
    }

    private static Path file(Path dataFolder) {
        return dataFolder.resolve("admin-token");
    }
}
