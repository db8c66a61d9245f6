package dev.formferry.launcher.cli;

import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.text.Spelling;
import dev.formferry.worker.mail.rendering.TemplateCheck;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import picocli.CommandLine.Option;

/** A command that reads the configuration. */
abstract class ConfiguredCommand extends BaseCommand {
    static final Path USUAL_CONFIG = Path.of("formferry.yml");

    @Option(names = "--config", paramLabel = "FILE", description = "The configuration (default: formferry.yml).")
    Path config = USUAL_CONFIG;

    /** Every role runs every check, so that they all refuse the same broken edit. */
    ConfigReader reader() {
        return new ConfigReader(config, Environment.of(spec), List.of(new RuleCheck(), new TemplateCheck()));
    }

    void requireForm(String name, Collection<String> known) {
        if (!known.contains(name)) {
            throw new Problem("There is no form \"" + name + "\" in " + config + "."
                    + (known.isEmpty() ? "" : " " + Spelling.suggest(name, known)));
        }
    }
}
