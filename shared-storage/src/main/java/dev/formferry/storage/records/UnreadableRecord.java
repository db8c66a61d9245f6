package dev.formferry.storage.records;

/** A stored record is malformed, or of a later format version. The message never quotes the record. */
public final class UnreadableRecord extends Exception {
    UnreadableRecord(String reason) {
        super(reason);
    }
}
