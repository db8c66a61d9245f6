package dev.formferry.ingest.admission;

/** How the forms divide what they all draw on. */
final class FairShare {
    private FairShare() {}

    /** A form may hold three quarters of what the others leave, so a flood leaves room for the next form that comes. */
    static long of(long whole, long heldByOthers) {
        long left = whole - heldByOthers;
        return left - left / 4;
    }
}
