package dev.formferry.operations.backup;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.text.Text;
import java.util.ArrayList;
import java.util.List;

/** What a backup could not save. Only the first gaps are kept, since a missing uploads folder can cause millions. */
public final class Gaps {
    private static final int NAMED = 20;

    private final List<String> first = new ArrayList<>();
    private long count;

    /** @param what a sentence */
    public void add(String what) {
        if (count++ < NAMED) {
            first.add(Text.oneLine(what));
        }
    }

    public boolean isEmpty() {
        return count == 0;
    }

    /** Returns one line for each kept gap, and a count of the rest. */
    public String describe() {
        String rest = count > NAMED ? "\n  And " + Text.count(count - NAMED, "other upload") + "." : "";
        return first.stream().map(line -> "  " + line).collect(joining("\n")) + rest;
    }
}
