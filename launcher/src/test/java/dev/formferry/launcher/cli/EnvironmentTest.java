package dev.formferry.launcher.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class EnvironmentTest {

    @TempDir
    Path folder;

    @Test
    void theAddressesThatKubernetesGivesServicesAreIgnored() {
        ServeCommand serve = serve(Map.of(
                "FORMFERRY_PORT", "tcp://10.96.0.7:80",
                "FORMFERRY_OPS_PORT", "tcp://[fd00::7]:8081",
                "FORMFERRY_KAFKA_PORT", "tcp://10.96.0.9:9092"));
        assertThat(serve.ingest.port).isEqualTo(8080);
        assertThat(serve.opsPort).isEqualTo(8081);
        assertThat(serve.broker.port).isEqualTo(9092);
        assertThatThrownBy(() -> serve(Map.of("FORMFERRY_PORT", "eighty"))).hasMessageContaining("is not a port");
    }

    @Test
    void anOptionsSecretMayBeInAFile() throws IOException {
        Path token = Files.writeString(folder.resolve("token"), "a-long-token\n");
        assertThat(serve(Map.of("FORMFERRY_ADMIN_TOKEN_FILE", token.toString())).access.token)
                .isEqualTo("a-long-token");
        assertThatThrownBy(() -> serve(Map.of("FORMFERRY_ADMIN_TOKEN_FILE", token + ".gone")))
                .isInstanceOf(CommandLine.ParameterException.class)
                .hasMessageContaining("FORMFERRY_ADMIN_TOKEN_FILE names a file that cannot be used");
    }

    private static ServeCommand serve(Map<String, String> variables, String... arguments) {
        ServeCommand serve = new ServeCommand();
        new CommandLine(serve)
                .setDefaultValueProvider(new Environment(variables))
                .parseArgs(arguments);
        return serve;
    }
}
