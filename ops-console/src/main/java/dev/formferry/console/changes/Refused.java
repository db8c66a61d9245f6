package dev.formferry.console.changes;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;

/** A change that was understood and is not made. */
public final class Refused extends RuntimeException {
    private final transient Map<String, List<String>> mistakes;

    /** For a refusal that no change to the request could avoid. */
    public Refused(String why) {
        super(why);
        this.mistakes = Map.of();
    }

    /** @param mistakes by field or key */
    public Refused(Map<String, List<String>> mistakes) {
        super(mistakes.entrySet().stream()
                .flatMap(at -> at.getValue().stream()
                        .map(mistake -> (at.getKey().isEmpty() ? "" : at.getKey() + ": ") + mistake))
                .collect(joining("\n")));
        this.mistakes = mistakes;
    }

    public Map<String, List<String>> mistakes() {
        return mistakes;
    }
}
