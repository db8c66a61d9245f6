package dev.formferry.launcher.cli;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.storage.tokens.TokenFile;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "ingest", description = "Take form posts and put them in Kafka.")
public final class IngestCommand extends ClusterRoleCommand {
    @Mixin
    SharedOptions.Public ingest = new SharedOptions.Public();

    @Override
    Supplier<String> assemble(Node node) {
        node.reserve(ingest.socket(), "--port");
        node.connect(reader(), contact().address());
        node.ingest(TokenFile.beside(config), ingest.socket());
        node.standbyAlerts();
        return () -> "Ingest is ready at " + url(ingest.socket()) + ", with Kafka at "
                + contact().address() + ".";
    }
}
