package dev.formferry.launcher.cli;

import dev.formferry.model.config.Config;
import dev.formferry.web.markup.FormMarkup;
import picocli.CommandLine.Command;

@Command(name = "snippet", description = "Print a form's HTML, ready to paste into a page.")
public final class SnippetCommand extends FormCommand {

    @Override
    public void run() {
        Config settings = settings();
        if (settings.publicUrl() == null) {
            err().println("public-url is not set, so the form posts to " + settings.publicBase() + ".");
        }
        if (settings.form(form).orElseThrow().admission().needsToken()) {
            err().println("This form needs a token, which a page must not hold: post it through your own server.");
        }
        out().print(new FormMarkup(form, settings.form(form).orElseThrow()).blank(settings.publicBase()));
        out().flush();
    }
}
