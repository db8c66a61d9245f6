package dev.formferry.ingest.watch;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.troubles.PastTrouble;
import dev.formferry.storage.troubles.RefusedBrowser;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/**
 * Keeps in Kafka the browsers that each form has refused since it last accepted a post, for other ingest processes and
 * for later starts. A cause keeps only as many browsers as it takes to raise the trouble, so a flood writes little.
 */
@Component
final class RefusedBrowsers implements Reporter {
    /** A time that is further ahead of ours is from a wrong clock. */
    private static final Duration SKEW = Duration.ofMinutes(1);

    /** The other causes are as few as the settings make them, but a request can name any proxy. */
    private static final int MOST_BEHIND_PROXIES = 4 * RefusedBrowser.ENOUGH;

    private final Supplier<Config> liveConfig;
    private final Tables tables;
    private final RecordWriter writer;
    private final Clock clock;
    private final Map<String, Instant> lastAccepted = new ConcurrentHashMap<>();

    /** By form, and then by key. The inner maps are never changed. */
    private final Map<String, Map<String, RefusedBrowser>> unwritten = new ConcurrentHashMap<>();

    /** Each reading of the configuration makes new settings, so they are told apart by identity. */
    private final Cache<FormSettings, Version> versions =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    /** @param since when this process first used these settings */
    private record Version(String digest, Instant since) {}

    RefusedBrowsers(Supplier<Config> liveConfig, Tables tables, RecordWriter writer, Clock clock) {
        this.liveConfig = liveConfig;
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    void refused(FormContext context, Cause cause, Browser browser) {
        RefusedBrowser refused = new RefusedBrowser(
                context.name(),
                cause.describe(context.name()),
                browser.id(),
                versionOf(context.settings(), context.config()).digest,
                clock.instant(),
                cause.intermittent(),
                browser.site().orElse(null));
        unwritten.compute(context.name(), (form, earlier) -> {
            Map<String, RefusedBrowser> more = new HashMap<>(requireNonNullElse(earlier, Map.of()));
            addIfNeeded(refused, more);
            return more;
        });
    }

    void accepted(String form) {
        lastAccepted.put(form, clock.instant());
        unwritten.remove(form);
    }

    @Override
    public void report() {
        Table<RefusedBrowser> table = tables.of(RefusedBrowser.TYPE);
        if (!table.hasBeenRead()) {
            return;
        }
        Map<String, Map<String, RefusedBrowser>> news = Map.copyOf(unwritten);
        Map<String, RefusedBrowser> before = table.all();
        Map<String, RefusedBrowser> after = new HashMap<>(before);
        after.values().removeIf(this::isOver);
        news.values().stream()
                .flatMap(byKey -> byKey.values().stream())
                .filter(refused -> !isOver(refused))
                .forEach(refused -> addIfNeeded(refused, after));

        List<Write> writes = new ArrayList<>(toBeToldAnyway(before.values()));
        Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(key -> !Objects.equals(before.get(key), after.get(key)))
                .forEach(key -> writes.add(RefusedBrowser.TYPE.putOrRemove(key, Optional.ofNullable(after.get(key)))));
        if (!writes.isEmpty()) {
            table.awaitOffset(Collections.max(writer.write(writes)), Duration.ofSeconds(2));
        }
        news.forEach(unwritten::remove);
    }

    private static void addIfNeeded(RefusedBrowser refused, Map<String, RefusedBrowser> byKey) {
        long alike = byKey.values().stream()
                .filter(other -> other.cause().equals(refused.cause())
                        && other.settings().equals(refused.settings()))
                .count();
        long behindProxies = byKey.values().stream()
                .filter(other -> other.intermittent() && other.form().equals(refused.form()))
                .count();
        if (alike < RefusedBrowser.ENOUGH && !(refused.intermittent() && behindProxies >= MOST_BEHIND_PROXIES)) {
            byKey.putIfAbsent(refused.key(), refused);
        }
    }

    /** A shared rate limit lets a post through every few seconds, so its trouble would never last long enough to be told. */
    private List<Write> toBeToldAnyway(Collection<RefusedBrowser> refused) {
        Stream<RefusedBrowser> interrupted = refused.stream()
                .filter(one -> one.intermittent() && isBeforeAnAcceptedPost(one) && !isUnderEarlierSettings(one));
        return RefusedBrowser.troublesAmong(interrupted).stream()
                .filter(trouble -> liveConfig.get().alertsSomebody())
                .map(trouble -> new PastTrouble(trouble.kind(), trouble.text()).put())
                .toList();
    }

    private boolean isOver(RefusedBrowser refused) {
        return isBeforeAnAcceptedPost(refused) || isUnderEarlierSettings(refused);
    }

    private boolean isBeforeAnAcceptedPost(RefusedBrowser refused) {
        Instant accepted = lastAccepted.get(refused.form());
        return accepted != null && !isAhead(accepted) && isBefore(refused, accepted);
    }

    /**
     * Whether the refusal predates our current settings. A later refusal by another process is left alone, since that
     * process may have different settings for good.
     */
    private boolean isUnderEarlierSettings(RefusedBrowser refused) {
        Config config = liveConfig.get();
        return config.form(refused.form())
                .map(form -> versionOf(form, config))
                .map(ours -> !ours.digest.equals(refused.settings()) && isBefore(refused, ours.since))
                .orElse(true);
    }

    private boolean isBefore(RefusedBrowser refused, Instant event) {
        return refused.at().isBefore(event) || isAhead(refused.at());
    }

    private boolean isAhead(Instant time) {
        return time.isAfter(clock.instant().plus(SKEW));
    }

    private Version versionOf(FormSettings form, Config config) {
        return versions.get(form, same -> {
            String proxies = config.trustedProxies() + requireNonNullElse(config.clientIpHeader(), "");
            String digest = Digests.name(new FormWriter(config).write(form).toString(), proxies);
            return new Version(digest.substring(0, 8), clock.instant());
        });
    }
}
