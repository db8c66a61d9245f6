package dev.formferry.launcher.cli;

import dev.formferry.console.Console;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.config.Config;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "console", description = "Run the web console and its API, on the ops port.")
public final class ConsoleCommand extends ClusterRoleCommand {

    @Mixin
    ConsoleOptions access = new ConsoleOptions();

    @Override
    Supplier<String> assemble(Node node) {
        node.lock(data.folder, "console");
        Supplier<Config> settings = node.connect(reader(), contact().address());
        Console console = node.console(data.folder, access.token(data.folder));
        node.readyOnlyWhen(console::isReady);
        node.standbyAlerts();
        return () -> "The console is ready at " + url(opsSocket()) + " (" + access.whereTheTokenIs(data.folder) + ")."
                + access.firstLink(console, settings.get(), url(opsSocket()))
                        .map(link -> " Log in once at " + link)
                        .orElse("");
    }
}
