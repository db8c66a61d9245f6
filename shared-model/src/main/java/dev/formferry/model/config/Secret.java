package dev.formferry.model.config;

/** A value that must not reach a log by accident. */
public record Secret(String value) {
    /** What the console shows in place of a secret. */
    public static final String HIDDEN = "(hidden)";

    /** The start of the placeholder that the console shows in place of an address's secret path. */
    public static final String HIDDEN_PATH = "/(hidden-";

    @Override
    public String toString() {
        return "(secret)";
    }
}
