package dev.formferry.operations.importing;

/** Why one row cannot be imported, as a sentence. */
final class BadRow extends RuntimeException {

    BadRow(String cause) {
        super(cause, null, false, false);
    }
}
