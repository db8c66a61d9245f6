package dev.formferry.launcher.support;

import dev.formferry.model.time.Background;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Visitors who keep posting, and the ids of what they were told had been accepted. */
public final class Load implements AutoCloseable {
    private static final Duration AFTER_A_REFUSAL = Duration.ofMillis(200);

    public final Queue<String> accepted = new ConcurrentLinkedQueue<>();
    public final Queue<Integer> refused = new ConcurrentLinkedQueue<>();
    private final List<Background> visitors = new ArrayList<>();

    public Load(Site site, int count, Duration pause) {
        for (int i = 0; i < count; i++) {
            visitors.add(new Background("visitor", () -> post(site) ? pause : AFTER_A_REFUSAL));
        }
        visitors.forEach(Background::start);
    }

    private boolean post(Site site) {
        try {
            Site.Reply reply = site.post("/f/contact", "probe=" + UUID.randomUUID());
            if (reply.status() == 200) {
                return accepted.add(reply.id());
            }
            refused.add(reply.status());
        } catch (UncheckedIOException noAnswer) {
            refused.add(0);
        }
        return false;
    }

    public void awaitMore(int count) {
        int target = accepted.size() + count;
        Stack.soon().until(() -> accepted.size() >= target);
    }

    @Override
    public void close() {
        visitors.forEach(Background::close);
    }
}
