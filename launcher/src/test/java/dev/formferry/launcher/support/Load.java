package dev.formferry.launcher.support;

import dev.formferry.model.time.Background;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/** Visitors who keep posting, and the ids of what they were told had been accepted. */
public final class Load implements AutoCloseable {
    private static final Duration AFTER_A_REFUSAL = Duration.ofMillis(200);

    public final Queue<String> accepted = new ConcurrentLinkedQueue<>();
    public final Queue<Integer> refused = new ConcurrentLinkedQueue<>();
    private final List<Background> visitors = new ArrayList<>();

    public Load(Site site, int count, Duration pause) {
        this(site, count, pause, () -> "contact");
    }

    /** @param forms gives the form for each post */
    public Load(Site site, int count, Duration pause, Supplier<String> forms) {
        for (int i = 0; i < count; i++) {
            visitors.add(new Background("visitor", () -> post(site, forms.get()) ? pause : AFTER_A_REFUSAL));
        }
        visitors.forEach(Background::start);
    }

    private boolean post(Site site, String form) {
        try {
            Site.Reply reply = site.post("/f/" + form, "probe=" + UUID.randomUUID());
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
