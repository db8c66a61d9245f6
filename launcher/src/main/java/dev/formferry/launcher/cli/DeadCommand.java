package dev.formferry.launcher.cli;

import picocli.CommandLine.Command;

@Command(
        name = "dead",
        description = "List, show, replay and discard dead letters: the deliveries that Formferry has given up.",
        subcommands = {
            DeadListCommand.class,
            DeadShowCommand.class,
            DeadChangeCommand.Replay.class,
            DeadChangeCommand.Discard.class
        })
public final class DeadCommand {}
