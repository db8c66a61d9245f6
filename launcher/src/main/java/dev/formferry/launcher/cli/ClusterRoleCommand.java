package dev.formferry.launcher.cli;

import picocli.CommandLine.Option;

/** One role by itself, on a Kafka that others run. */
@SuppressWarnings("NullAway.Init")
abstract class ClusterRoleCommand extends RoleCommand {
    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            required = true,
            converter = SharedOptions.KafkaAddress.class,
            description = "Kafka's address. Separate several addresses with commas.")
    String kafka;
}
