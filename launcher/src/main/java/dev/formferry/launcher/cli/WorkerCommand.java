package dev.formferry.launcher.cli;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import java.util.function.Supplier;
import picocli.CommandLine.Command;

@Command(
        name = "worker",
        description = "Send the mail and webhooks for the submissions in Kafka. Several workers share the work.")
public final class WorkerCommand extends ClusterRoleCommand {
    @Override
    Supplier<String> assemble(Node node) {
        Supplier<Config> settings = node.connect(reader(), contact().address());
        node.worker();
        return () -> {
            MailSettings mail = settings.get().mail();
            return "The worker is ready, with Kafka at " + contact().address() + ". "
                    + (mail.driver() == MailSettings.Driver.INBOX
                            ? "No mail is really sent: it lands in " + mail.inbox()
                            : "Mail goes to " + mail.relay())
                    + Greeting.exceptOwnRelays(settings.get()) + ".";
        };
    }
}
