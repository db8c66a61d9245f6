package dev.formferry.operations.progress;

import java.io.PrintWriter;
import java.util.Locale;

/** A bar that grows in twenty steps. A terminal shows it in one place, and a log gets a line for each step. */
public final class Progress {

    private static final int WORTH_TELLING = 1000;

    private static final int STEPS = 20;

    private final PrintWriter out;

    private final String what;

    @SuppressWarnings("SystemConsoleNull") // Java 22 to 24 call a log a terminal, and its steps then share a line.
    private final boolean inPlace = System.console() != null;

    private long total;

    private long done;

    public Progress(PrintWriter out, String what) {
        this.out = out;
        this.what = what;
    }

    public void expect(long count) {
        total = count;
    }

    public void advance(long count) {
        reach(done + count);
    }

    public void reach(long count) {
        if (total >= WORTH_TELLING && count <= total && count * STEPS / total != done * STEPS / total) {
            String bar = "#".repeat((int) (count * STEPS / total));
            out.print(String.format(Locale.ROOT, "[%-" + STEPS + "s] %,d of %,d %s", bar, count, total, what));
            out.print(inPlace && count < total ? "\r" : System.lineSeparator());
            out.flush();
        }
        done = count;
    }
}
