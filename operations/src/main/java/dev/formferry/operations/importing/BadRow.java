package dev.formferry.operations.importing;

import dev.formferry.model.text.Text;

/** Why one row cannot be imported, as a sentence. */
final class BadRow extends RuntimeException {

    BadRow(String cause) {
        super(cause, null, false, false);
    }

    /** A cell as a message quotes it. */
    static String quote(String cell) {
        return '"' + Text.shorten(Text.oneLine(cell), 60) + '"';
    }
}
