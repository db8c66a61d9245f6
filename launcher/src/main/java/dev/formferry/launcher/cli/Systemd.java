package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells systemd how a start has gone, so that {@code systemctl start} returns only then.
 *
 * @param notifier takes the arguments of {@code systemd-notify}
 */
record Systemd(boolean isWaiting, Consumer<List<String>> notifier) {

    private static final Logger log = LoggerFactory.getLogger(Systemd.class);

    private static final int LONGEST_STATUS = 1000;

    /** Systemd sets NOTIFY_SOCKET for a unit of the type "notify". */
    static Systemd ofThisProcess() {
        return new Systemd(System.getenv("NOTIFY_SOCKET") != null, Systemd::runNotify);
    }

    void started(String status) {
        tell("--ready", status(status));
    }

    /** Reports why the start failed. {@code systemctl status} shows the cause. */
    void failed(String cause) {
        tell(status(cause));
    }

    private static String status(String text) {
        return "--status=" + Text.shorten(Text.oneLine(text), LONGEST_STATUS);
    }

    private void tell(String... arguments) {
        if (isWaiting) {
            notifier.accept(List.of(arguments));
        }
    }

    /** Runs {@code systemd-notify}, since Java cannot write to a Unix datagram socket. */
    private static void runNotify(List<String> arguments) {
        ProcessBuilder notify = new ProcessBuilder("systemd-notify").inheritIO();
        notify.command().addAll(arguments);
        try {
            notify.start().waitFor(10, TimeUnit.SECONDS);
        } catch (IOException failure) {
            log.warn("systemd could not be told how the start has gone: {}", Problem.reason(failure));
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }
}
