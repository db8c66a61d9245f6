package dev.formferry.model.config;

/** A value that must not reach a log by accident. */
public record Secret(String value) {
    /** What the console shows in place of one. */
    public static final String HIDDEN = "(hidden)";

    /** How the path of an address begins that the console has hidden. */
    public static final String HIDDEN_PATH = "/(hidden-";

    @Override
    public String toString() {
        return "(secret)";
    }
}
