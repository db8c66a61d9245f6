package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.config.reading.Variables;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Gives each option its value from the environment when the command line does not. */
public record Environment(Map<String, String> variables) implements CommandLine.IDefaultValueProvider {
    static Map<String, String> of(CommandSpec command) {
        return ((Environment) command.commandLine().getDefaultValueProvider()).variables;
    }

    @Override
    public @Nullable String defaultValue(CommandLine.Model.ArgSpec argument) {
        if (!(argument instanceof CommandLine.Model.OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String name = "FORMFERRY_"
                + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
        try {
            Variables all = new Variables(variables);
            return all.get(name)
                    .or(() -> name.equals("FORMFERRY_PORT") && isOnAHostOfContainers()
                            ? all.get("PORT")
                            : Optional.empty())
                    .orElse(null);
        } catch (Problem unreadable) {
            throw new CommandLine.ParameterException(option.command().commandLine(), unreadable.getMessage());
        }
    }

    /** Container hosts name the port in PORT. On a laptop, that variable may be meant for any other program. */
    private boolean isOnAHostOfContainers() {
        return Stream.of(ConfigReader.VARIABLE, "FORMFERRY_IN_IMAGE")
                .anyMatch(name -> !variables.getOrDefault(name, "").isBlank());
    }
}
