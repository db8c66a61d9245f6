package dev.formferry.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.launcher.cli.ArchiveCommand;
import dev.formferry.launcher.cli.AuditCommand;
import dev.formferry.launcher.cli.BounceCommand;
import dev.formferry.launcher.cli.BrokerCommand;
import dev.formferry.launcher.cli.CheckCommand;
import dev.formferry.launcher.cli.ConsoleCommand;
import dev.formferry.launcher.cli.DeadCommand;
import dev.formferry.launcher.cli.Environment;
import dev.formferry.launcher.cli.ImportCommand;
import dev.formferry.launcher.cli.IngestCommand;
import dev.formferry.launcher.cli.PreviewCommand;
import dev.formferry.launcher.cli.RehearseCommand;
import dev.formferry.launcher.cli.RetryCommand;
import dev.formferry.launcher.cli.ServeCommand;
import dev.formferry.launcher.cli.SnippetCommand;
import dev.formferry.launcher.cli.StatusCommand;
import dev.formferry.launcher.cli.TokenCommand;
import dev.formferry.launcher.cli.Version;
import dev.formferry.launcher.cli.WorkerCommand;
import dev.formferry.launcher.runtime.Logging;
import dev.formferry.model.Problem;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "formferry",
        description = "A self-hosted form backend: posts go in, mail comes out, nothing is lost.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Version.class,
        usageHelpAutoWidth = true,
        sortOptions = false,
        footer = {"", "Every option is also an environment variable: --ops-port is FORMFERRY_OPS_PORT."},
        subcommands = {
            ServeCommand.class,
            IngestCommand.class,
            WorkerCommand.class,
            ConsoleCommand.class,
            BrokerCommand.class,
            CheckCommand.class,
            SnippetCommand.class,
            PreviewCommand.class,
            TokenCommand.class,
            StatusCommand.class,
            AuditCommand.class,
            RetryCommand.class,
            DeadCommand.class,
            BounceCommand.class,
            ImportCommand.class,
            ArchiveCommand.Write.class,
            ArchiveCommand.Read.class,
            RehearseCommand.class
        })
public final class Formferry {
    public static void main(String[] arguments) {
        Logging.quiet();
        System.exit(run(
                System.getenv(),
                new PrintWriter(System.out, true, UTF_8),
                new PrintWriter(System.err, true, UTF_8),
                arguments));
    }

    /** Returns the exit code: 0 done, 1 failed, 2 wrong usage. */
    public static int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
        return new CommandLine(new Formferry())
                .setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setDefaultValueProvider(new Environment(environment))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof Problem)) {
                        throw failure;
                    }
                    err.println(failure.getMessage());
                    return 1;
                })
                .execute(arguments);
    }
}
