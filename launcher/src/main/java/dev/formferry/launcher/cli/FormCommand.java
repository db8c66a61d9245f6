package dev.formferry.launcher.cli;

import dev.formferry.model.config.Config;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command about one form, which may be the file's or the console's. */
abstract class FormCommand extends ConfiguredCommand {

    @Parameters(index = "0", paramLabel = "FORM", description = "The form's name.")
    String form = "";

    @Mixin
    ConsoleForms consoleForms = new ConsoleForms();

    /** Returns a configuration that has the form. Kafka is asked only if the configuration file lacks the form. */
    Config settings() {
        Config file = reader().read().config();
        if (file.form(form).isPresent()) {
            return file;
        }
        Config all = consoleForms.addTo(file, reader().checks(), err());
        requireForm(form, all.forms().keySet());
        return all;
    }
}
