package dev.formferry.worker.engine;

/**
 * What bounds an engine's memory and the cost of a takeover. Tests make these small, so that a few posts are a flood.
 *
 * @param room how many bytes of jobs may wait for an outlet, before its senders are counted
 * @param piece how many bytes of a log are fetched at once for the lanes that are behind
 * @param recordsPerCheckpoint a takeover reads about this many of a partition's records again, at most
 */
record Sizes(long room, int piece, int recordsPerCheckpoint) {

    static final Sizes USUAL = new Sizes(2 * 1024 * 1024, 64 * 1024, 500);

    /** The room doubles with 64 more senders. */
    long roomFor(int width) {
        return room + room * width / 64;
    }
}
