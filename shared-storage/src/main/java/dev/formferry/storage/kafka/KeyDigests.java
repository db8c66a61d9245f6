package dev.formferry.storage.kafka;

import dev.formferry.model.text.Digests;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A set of keys in eight bytes each. Two keys count as one if 64 bits of their SHA-256 agree. */
final class KeyDigests {
    /** So that an insertion into a set of a million copies a few kilobytes. */
    private static final int BUCKETS = 1024;

    private static final long[] NONE = {};

    /** Each bucket is sorted. */
    private final Map<Integer, long[]> buckets = new ConcurrentHashMap<>();

    boolean contains(String key) {
        if (buckets.isEmpty()) {
            return false;
        }
        long digest = digestOf(key);
        return Arrays.binarySearch(buckets.getOrDefault(Math.floorMod(digest, BUCKETS), NONE), digest) >= 0;
    }

    void set(String key, boolean present) {
        long digest = digestOf(key);
        buckets.compute(
                Math.floorMod(digest, BUCKETS),
                (number, bucket) -> changed(bucket == null ? NONE : bucket, digest, present));
    }

    void clear() {
        buckets.clear();
    }

    private static long[] changed(long[] sorted, long digest, boolean present) {
        int found = Arrays.binarySearch(sorted, digest);
        if (present == (found >= 0)) {
            return sorted;
        }
        long[] changed = Arrays.copyOf(sorted, sorted.length + (present ? 1 : -1));
        if (present) {
            int place = -found - 1;
            System.arraycopy(sorted, place, changed, place + 1, sorted.length - place);
            changed[place] = digest;
        } else {
            System.arraycopy(sorted, found + 1, changed, found, changed.length - found);
        }
        return changed;
    }

    private static long digestOf(String key) {
        return ByteBuffer.wrap(Digests.sha256(key)).getLong();
    }
}
