package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.mail.TestMail;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Sends a test mail through each relay and each fallback, and goes on after one has failed. */
record RelayTrials(Config config, Mailbox to, PrintWriter out) {
    /** Prints what has worked, and returns the failures. */
    List<String> run() {
        List<String> failures = new ArrayList<>();
        config.allRelays().forEach((name, relay) -> {
            failures.addAll(trySenders(name, relay, called(name)));
            MailSettings fallback = relay.fallback();
            if (fallback != null) {
                failures.addAll(trySenders(
                        name, fallback, config.relays().isEmpty() ? "fallback" : "fallback of the " + called(name)));
            }
        });
        return failures;
    }

    private String called(String name) {
        if (config.relays().isEmpty()) {
            return "relay";
        }
        return name.equals(Config.MAIN_RELAY) ? "main relay" : "relay " + name;
    }

    /** Sends a mail from each sender, since a relay may allow one sender and refuse another. */
    private List<String> trySenders(String name, MailSettings settings, String called) {
        boolean needsNoName = config.relays().isEmpty() && settings.equals(config.mail());
        String success = settings.driver() == MailSettings.Driver.INBOX
                ? "The test mail" + (needsNoName ? "" : " of the " + called) + " was not sent, but "
                : "The " + called + " took the test mail: ";
        List<String> failures = new ArrayList<>();
        List<TestMail.Sender> senders = TestMail.senders(config, name, settings);
        for (TestMail.Sender sender : senders) {
            String which =
                    senders.size() == 1 ? "" : " (from " + sender.mailbox().address() + ")";
            try {
                out.println(success + TestMail.send(config, settings, sender, to, TimeSource.SYSTEM) + which);
            } catch (Problem failure) {
                failures.add(
                        (needsNoName ? "" : "The test of the " + called + " failed: ") + failure.getMessage() + which);
                if (failure instanceof TestMail.NoRelay) {
                    break;
                }
            }
        }
        return failures;
    }
}
