package dev.formferry.launcher.cli;

import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.text.Spelling;
import dev.formferry.worker.mail.rendering.TemplateCheck;
import dev.formferry.worker.webhook.chats.ChatCheck;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** A command that reads the configuration. */
abstract class ConfiguredCommand extends BaseCommand {
    static final Path USUAL_CONFIG = Path.of("formferry.yml");

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The configuration (default: the text in FORMFERRY_YAML, or else formferry.yml).")
    Path config = USUAL_CONFIG;

    /** If true, the configuration file is read even when FORMFERRY_YAML is set. */
    boolean onlyTheFile;

    /** Every role runs every check, so that they all refuse the same broken edit. */
    ConfigReader reader() {
        boolean named = spec.commandLine().getParseResult().hasMatchedOption("--config") && Files.exists(config);
        return new ConfigReader(
                config,
                named || onlyTheFile ? withoutConfiguration() : Environment.of(spec),
                List.of(new RuleCheck(), new TemplateCheck(), new ChatCheck()));
    }

    Map<String, String> withoutConfiguration() {
        Map<String, String> variables = new HashMap<>(Environment.of(spec));
        variables.remove(ConfigReader.VARIABLE);
        return variables;
    }

    void requireForm(String name, Collection<String> known) {
        if (!known.contains(name)) {
            throw new Problem("There is no form \"" + name + "\" in " + reader().name() + "."
                    + (known.isEmpty() ? "" : " " + Spelling.suggest(name, known)));
        }
    }
}
