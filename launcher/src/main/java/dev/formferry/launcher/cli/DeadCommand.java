package dev.formferry.launcher.cli;

import picocli.CommandLine.Command;

@Command(
        name = "dead",
        description = "List, show, replay and discard deliveries that were given up.",
        subcommands = {
            DeadListCommand.class,
            DeadShowCommand.class,
            DeadChangeCommand.Replay.class,
            DeadChangeCommand.Discard.class
        })
public final class DeadCommand {}
