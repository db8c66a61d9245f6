package dev.formferry.console.changes;

/** A change is not made, because what it was based on has been changed since. */
public final class Stale extends RuntimeException {

    public Stale(String message) {
        super(message);
    }
}
