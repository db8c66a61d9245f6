package dev.formferry.launcher.cli;

import dev.formferry.launcher.runtime.Logging;
import picocli.CommandLine.Option;

final class LogOptions {
    @Option(
            names = "--log-format",
            paramLabel = "text|json",
            description = "How log lines are written (default: text).")
    Logging.Format format = Logging.Format.TEXT;

    @Option(names = "--verbose", description = "Also log what Kafka and the web server say.")
    boolean verbose;

    void apply() {
        Logging.configure(format, verbose);
    }
}
