package dev.formferry.launcher.support;

import dev.formferry.model.Background;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Visitors who keep posting, and the ids of what they were told had been accepted. */
public final class Load implements AutoCloseable {
    public final Queue<String> accepted = new ConcurrentLinkedQueue<>();
    public final Queue<Integer> refused = new ConcurrentLinkedQueue<>();
    private final List<Background> visitors = new ArrayList<>();

    public Load(Site site, int count, Duration pause) {
        for (int i = 0; i < count; i++) {
            visitors.add(new Background("visitor", () -> {
                post(site);
                return pause;
            }));
        }
        visitors.forEach(Background::start);
    }

    private void post(Site site) {
        try {
            Site.Reply reply = site.post("/f/contact", "probe=" + UUID.randomUUID());
            if (reply.status() == 200) {
                accepted.add(reply.id());
            } else {
                refused.add(reply.status());
            }
        } catch (UncheckedIOException noAnswer) {
            refused.add(0);
        }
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
