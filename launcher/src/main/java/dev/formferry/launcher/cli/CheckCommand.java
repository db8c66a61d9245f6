package dev.formferry.launcher.cli;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import dev.formferry.model.time.TimeSource;
import dev.formferry.operations.sites.Page;
import dev.formferry.operations.sites.PageFetcher;
import dev.formferry.operations.sites.SiteCheck;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.tokens.Tokens;
import dev.formferry.web.outbound.Akismet;
import dev.formferry.worker.alerts.AlertChannels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "check", description = "Read the configuration, templates and tokens, and name each mistake.")
public final class CheckCommand extends ConfiguredCommand {

    @Option(
            names = "--send-test",
            paramLabel = "ADDRESS",
            description =
                    "Also send a test mail to this address from each sender through each relay, and send a test alert.")
    @Nullable
    String sendTest;

    @Option(
            names = "--site",
            paramLabel = "URL",
            description = "Also read this page, and compare its forms with their settings. The exit status is 1 if the"
                    + " page does not fit the settings, and 75 if the page cannot be read.")
    @Nullable
    String site;

    @Option(
            names = "--page",
            paramLabel = "FILE",
            description =
                    "Read the page from this file, as if it were at the address of --site. Only the page is checked then,"
                            + " and no secret is needed.")
    @Nullable
    Path builtPage;

    @Mixin
    ConsoleForms consoleForms = new ConsoleForms();

    @Override
    public void run() {
        Optional<Mailbox> recipient = Optional.ofNullable(sendTest)
                .map(typed -> new Mailbox(
                        null, Mailbox.sendable(typed).orElseThrow(() -> isNot(typed, "an e-mail address"))));
        Optional<WebAddress> page = Optional.ofNullable(site)
                .map(typed -> Page.addressOf(typed)
                        .filter(any -> typed.contains("://") || !Files.isRegularFile(Path.of(typed)))
                        .orElseThrow(() -> isNot(typed, "the address of a page. Name a page's file with --page")));
        if (builtPage != null && (page.isEmpty() || recipient.isPresent())) {
            throw new CommandLine.ParameterException(
                    spec.commandLine(),
                    "--page needs --site with the address that the page will have, and takes no --send-test.");
        }
        if (page.isPresent() && recipient.isEmpty() && (builtPage != null || lacksVariables())) {
            checkSite(page.get(), reader().forPages());
            return;
        }
        ConfigReader.Checked checked = reader().read();
        Config settings = checked.config();
        Set<String> withToken = TokenFile.beside(config).read().tokens().stream()
                .map(Tokens.Token::form)
                .collect(toSet());
        checked.warnings().forEach(err()::println);
        settings.forms().forEach((name, form) -> {
            if (form.admission().needsToken() && !withToken.contains(name)) {
                err().println("warning: the form " + name
                        + " needs a token and has none. Make one with \"formferry token create " + name + "\".");
            }
        });
        ProductionWarnings.of(settings).forEach(warning -> err().println("warning: " + warning));
        Config withConsoleForms =
                spec.commandLine().getParseResult().hasMatchedOption("--kafka") || consoleForms.haveARunningBroker()
                        ? consoleForms.addTo(settings, reader().checks(), err())
                        : settings;
        warnOfMissingRelays(withConsoleForms);
        verifyAkismetKeys(withConsoleForms);
        boolean inbox = settings.mail().driver() == MailSettings.Driver.INBOX;
        out().println(reader().name() + " is fine: "
                + Text.count(settings.forms().size(), "form") + "; mail "
                + (inbox
                        ? "is not sent, but written to " + settings.mail().inbox()
                        : "goes to " + settings.mail().relay())
                + Greeting.exceptOwnRelays(settings) + ".");
        page.ifPresent(address -> checkSite(address, settings));
        recipient.ifPresent(to -> sendTests(withConsoleForms, to));
    }

    /** Whether all that is wrong with the configuration is that this shell lacks some of its variables. */
    private boolean lacksVariables() {
        try {
            reader().read();
            return false;
        } catch (Problem mistakes) {
            boolean lacks =
                    String.valueOf(mistakes.getMessage()).lines().allMatch(line -> line.endsWith(" is not set"));
            if (lacks) {
                err().println("Only the page is checked, since some of the configuration's variables are not set.");
            }
            return lacks;
        }
    }

    /** Only a form of the console can name a relay that the file lacks. */
    private void warnOfMissingRelays(Config settings) {
        settings.forms().keySet().stream()
                .filter(form -> settings.relay(settings.relayNameOf(form)).isEmpty())
                .forEach(
                        form -> err().println(
                                        "warning: the console's form " + form + " uses the relay "
                                                + settings.relayNameOf(form)
                                                + ", which is not under relays, so its mail waits. Add that relay, or choose another in the console."));
    }

    private void verifyAkismetKeys(Config settings) {
        List<String> refusals = new ArrayList<>();
        settings.forms().forEach((name, form) -> {
            try {
                Optional.ofNullable(form.spam().akismet()).map(Akismet::new).ifPresent(Akismet::verifyKey);
            } catch (Akismet.RefusedKey refused) {
                refusals.add("forms." + name + ".akismet.key: " + refused.getMessage());
            } catch (Problem unknown) {
                err().println("warning: the Akismet key of the form " + name + " is not verified. "
                        + unknown.getMessage());
            }
        });
        if (!refusals.isEmpty()) {
            throw new Problem(String.join("\n", refusals));
        }
    }

    private void checkSite(WebAddress address, Config file) {
        Page page;
        try {
            page = builtPage != null
                    ? Page.read(builtPage, address)
                    : new PageFetcher(TimeSource.SYSTEM).fetch(address);
        } catch (Problem unreadable) {
            err().println(unreadable.getMessage());
            // A site may be back later, but a file that the build has not made will not.
            exitCode = builtPage != null ? 1 : TRY_AGAIN;
            return;
        }
        SiteCheck check = SiteCheck.of(page, file, TimeSource.SYSTEM.instant());
        if (check.elsewhere().isPresent() || !check.forms().stream().allMatch(SiteCheck.Form::known)) {
            check = SiteCheck.of(page, consoleForms.addTo(file, reader().checks(), err()), TimeSource.SYSTEM.instant());
        }
        out().println("\n" + check.headline());
        check.lines().forEach(line -> out().println("- " + line));
        exitCode = check.mismatches().isEmpty() ? 0 : 1;
    }

    /** Tests every relay and the alerts, even if an earlier test has failed. */
    private void sendTests(Config settings, Mailbox to) {
        List<String> failures = new ArrayList<>(new RelayTrials(settings, to, out()).run());
        try {
            if (settings.hasAlertsOrAHeartbeat()) {
                AlertChannels.test(settings, TimeSource.SYSTEM);
                out().println("The test alert was sent to every receiver of alerts.");
            }
        } catch (Problem failure) {
            failures.add(String.valueOf(failure.getMessage()));
        }
        if (!failures.isEmpty()) {
            throw new Problem(String.join("\n", failures));
        }
    }
}
