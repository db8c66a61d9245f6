package dev.formferry.launcher.cli;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What {@code serve} prints when it is ready. */
record Greeting(
        Config config,
        String address,
        String console,
        Optional<String> loginLink,
        String settings,
        boolean justWritten,
        String storage) {
    /** The greeting for systemd's journal, where hints about Ctrl-C and links to localhost are of no use. */
    String forService() {
        return Version.text() + " is ready"
                + (config.publicUrl() == null ? "" : " at " + config.publicBase()) + ". "
                + (config.mail().driver() == MailSettings.Driver.INBOX
                        ? "No mail is really sent until you set up a relay under \"mail\" in " + settings
                        : "Mail goes to " + config.mail().relay())
                + exceptOwnRelays(config) + ".";
    }

    String text() {
        List<String> lines = new ArrayList<>(List.of(Version.text() + " is ready.", ""));
        Optional<String> hosted = config.forms().keySet().stream()
                .filter(name -> config.form(name).orElseThrow().display().hosted())
                .findFirst();
        hosted.ifPresent(name -> lines.add(line("Try the form", address + "/f/" + name)));
        hosted.or(() -> config.forms().keySet().stream().findFirst())
                .ifPresent(name -> lines.add(line(
                        "Post to it",
                        "curl " + address + "/f/" + name + " -d email=you@example.com -d message=Hello")));
        boolean inbox = config.mail().driver() == MailSettings.Driver.INBOX;
        lines.add((inbox
                        ? line("Mail lands in", config.mail().inbox() + ", as .eml files")
                        : line("Mail goes to", config.mail().relay()))
                + exceptOwnRelays(config));
        lines.add(line("Console", console));
        loginLink.ifPresent(link -> lines.add(line("Log in once", link)));
        lines.add(line("Settings", settings + (justWritten ? " (new; edits apply at once)" : "")));
        lines.add(line("Submissions", storage));
        lines.add("");
        if (inbox) {
            lines.add("No mail is really sent until you set up a relay under \"mail\" in "
                    + Path.of(settings).getFileName() + exceptOwnRelays(config) + ".");
        }
        lines.add("Ctrl-C stops it.");
        return String.join(System.lineSeparator(), lines);
    }

    /** Ends a sentence about the relay under {@code mail}, which need not be the only one. */
    static String exceptOwnRelays(Config config) {
        return config.relays().isEmpty() ? "" : ", except for the forms that have their own relay";
    }

    private static String line(String label, String value) {
        return "  %-14s %s".formatted(label, value);
    }
}
