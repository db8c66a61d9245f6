package dev.formferry.launcher.backup;

import java.io.PrintWriter;
import java.util.Locale;

/** A line for each twentieth of the way, which reads as well in a log as in a terminal. */
public final class Progress {
    private static final int WORTH_TELLING = 1000;

    private final PrintWriter out;
    private final String what;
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
        if (total >= WORTH_TELLING && count <= total && count * 20 / total != done * 20 / total) {
            out.println(String.format(Locale.ROOT, "%,d of %,d %s", count, total, what));
        }
        done = count;
    }
}
