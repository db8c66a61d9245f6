package dev.formferry.ingest.admission;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.Rate;
import dev.formferry.web.proxies.ProxyHeaders;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.github.bucket4j.EstimationProbe;
import java.net.InetAddress;
import java.time.Duration;
import org.springframework.stereotype.Component;

/** Counts posts per form and client, in this process. The least active clients are forgotten first. */
@Component
public final class RateLimits {
    private static final int MOST_CLIENTS = 50_000;

    /** For all of a form's clients together, so that a botnet cannot fill the disk with spam. */
    private static final Rate SPAM_RATE = Rate.parse("120/min");

    /** The rate is part of the key, so a changed limit takes effect at once. */
    private record Key(String form, String client, Rate rate) {
        Bucket bucket() {
            return Bucket.builder()
                    .addLimit(limit -> limit.capacity(rate.count()).refillGreedy(rate.count(), rate.period()))
                    .build();
        }
    }

    private final Cache<Key, Bucket> buckets = Caffeine.newBuilder()
            .maximumSize(MOST_CLIENTS)
            .expireAfter(Expiry.<Key, Bucket>accessing((key, bucket) -> key.rate.period()))
            .build();

    public void count(FormContext context, InetAddress client) {
        take(keyOf(context, client));
    }

    /** Refuses a client that is past its limit, and counts nothing. */
    public void requireAllowance(FormContext context, InetAddress client) {
        Bucket bucket = buckets.getIfPresent(keyOf(context, client));
        EstimationProbe probe = bucket == null ? null : bucket.estimateAbilityToConsume(1);
        if (probe != null && !probe.canBeConsumed()) {
            throw Refusal.rateLimited(Duration.ofNanos(probe.getNanosToWaitForRefill()));
        }
    }

    private static Key keyOf(FormContext context, InetAddress client) {
        Rate rate = context.settings().effectiveRateLimit();
        return new Key(context.name(), ProxyHeaders.networkOf(client), rate);
    }

    public void countSpam(FormContext context) {
        take(new Key(context.name(), "spam", SPAM_RATE));
    }

    private void take(Key key) {
        if (!key.rate.limits()) {
            return;
        }
        ConsumptionProbe probe = buckets.get(key, Key::bucket).tryConsumeAndReturnRemaining(1);
        if (!probe.isConsumed()) {
            throw Refusal.rateLimited(Duration.ofNanos(probe.getNanosToWaitForRefill()));
        }
    }
}
