package dev.formferry.console.access;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.model.time.TimeSource;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.TimeMeter;
import java.time.Duration;
import java.util.function.Supplier;

/** Allows each key a number of tries in each period. The least active keys are forgotten first. */
final class Throttle {
    private final Cache<String, Bucket> buckets;
    private final Supplier<Bucket> fullBucket;

    Throttle(int tries, Duration period, TimeSource time) {
        TimeMeter meter = new TimeMeter() {
            @Override
            public long currentTimeNanos() {
                return time.nanos();
            }

            @Override
            public boolean isWallClockBased() {
                return false;
            }
        };
        buckets = Caffeine.newBuilder()
                .maximumSize(10_000)
                .expireAfterAccess(period)
                .ticker(time::nanos)
                .build();
        fullBucket = () -> Bucket.builder()
                .addLimit(limit -> limit.capacity(tries).refillIntervally(tries, period))
                .withCustomTimePrecision(meter)
                .build();
    }

    /** Counts a try, and returns whether it is allowed. */
    boolean tryTake(String key) {
        return buckets.get(key, first -> fullBucket.get()).tryConsume(1);
    }

    boolean isSpent(String key) {
        Bucket bucket = buckets.getIfPresent(key);
        return bucket != null && bucket.getAvailableTokens() == 0;
    }
}
