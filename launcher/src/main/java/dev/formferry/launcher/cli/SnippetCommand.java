package dev.formferry.launcher.cli;

import dev.formferry.model.config.Config;
import dev.formferry.web.markup.FormMarkup;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "snippet", description = "Print a form's HTML, ready to paste into a page.")
public final class SnippetCommand extends FormCommand {

    @Option(
            names = "--port",
            paramLabel = "PORT",
            converter = SharedOptions.Port.class,
            description =
                    "Without public-url, the port that the form posts to (default: that of the running Formferry, or 8080).")
    @Nullable
    Integer port;

    @Override
    public void run() {
        Config settings = settings();
        String base = port != null ? settings.publicBase(port) : consoleForms.publicBase(settings);
        if (settings.publicUrl() == null) {
            err().println("public-url is not set, so the form posts to " + base + ".");
        }
        if (settings.form(form).orElseThrow().admission().needsToken()) {
            err().println("This form needs a token, which a page must not hold: post it through your own server.");
        }
        out().print(new FormMarkup(form, settings.form(form).orElseThrow()).blank(base));
        out().flush();
    }
}
