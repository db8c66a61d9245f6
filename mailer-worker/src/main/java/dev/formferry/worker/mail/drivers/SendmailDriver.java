package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.text.Durations;
import dev.formferry.model.text.Text;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A local program with sendmail's arguments and exit codes. No shell is involved. */
final class SendmailDriver implements MailDriver {
    private static final int DATA_ERROR = 65;
    private static final int NO_USER = 67;
    private static final int NO_HOST = 68;
    private static final Pattern TOO_BIG = Pattern.compile("(?i)too (big|large)");

    @Override
    public RelayResponse send(Parcel parcel, MailSettings settings) {
        List<String> command = new ArrayList<>(settings.command());
        command.addAll(List.of("-i", "-f", parcel.sender(), "--"));
        command.addAll(parcel.recipients());
        // From a file and not a pipe: the program would take a mail that breaks off for a whole one.
        try (Spool input = Spool.onDisk(out -> parcel.mime().writeTo(new LineFeeds(out)));
                Spool output = Spool.onDisk(out -> {})) {
            Process program = new ProcessBuilder(command)
                    .redirectInput(input.file())
                    .redirectOutput(output.file())
                    .redirectErrorStream(true)
                    .start();
            try {
                if (!program.waitFor(settings.dataTimeout().toMillis(), TimeUnit.MILLISECONDS)) {
                    String reason =
                            settings.relay() + " did not end within " + Durations.describe(settings.dataTimeout());
                    return new RelayResponse.Broken(Reply.Stage.MESSAGE, true, reason);
                }
            } finally {
                program.destroyForcibly();
            }
            try (InputStream said = output.open()) {
                String words = Text.oneLine(new String(said.readNBytes(1000), UTF_8));
                return judge(program.exitValue(), words, parcel, settings);
            }
        } catch (IOException failure) {
            return new RelayResponse.Unreachable(settings.relay() + " cannot be run (" + Problem.reason(failure)
                    + "). Check " + settings.key() + ".command.");
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            return new RelayResponse.Broken(Reply.Stage.MESSAGE, true, "the worker is stopping");
        }
    }

    private static RelayResponse judge(int exit, String said, Parcel parcel, MailSettings settings) {
        if (exit == 0) {
            return new RelayResponse.Accepted("handed to " + settings.relay(), parcel.recipients(), List.of());
        }
        // All other codes are about the program, its settings or its queue.
        Fault fault = switch (exit) {
            case NO_USER, NO_HOST -> Fault.RECIPIENT;
            case DATA_ERROR -> Fault.UNKNOWN;
            default -> Fault.RELAY;
        };
        return RelayResponse.refused(
                TOO_BIG.matcher(said).find() ? Fault.SIZE : fault, ("exit " + exit + " " + said).strip());
    }

    /** These programs expect the system's line ends. An encoded mail has no other carriage return. */
    private static final class LineFeeds extends FilterOutputStream {
        LineFeeds(OutputStream out) {
            super(out);
        }

        @Override
        public void write(int b) throws IOException {
            if (b != '\r') {
                out.write(b);
            }
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            out.write(new String(bytes, offset, length, ISO_8859_1)
                    .replace("\r", "")
                    .getBytes(ISO_8859_1));
        }
    }
}
