package dev.formferry.ingest.admission;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * Bounds the threads of posts that may have to wait: for memory, the file store, a captcha's provider or Akismet. A post
 * past its form's share waits for its turn without a thread, so other forms are served whatever one form waits for.
 */
@Component
public final class ThreadBudget {
    /** Of Tomcat's 200. The others receive bodies, and serve pages and the posts that wait for Kafka alone. */
    private static final int THREADS = 128;

    private final Map<String, Line> lines = new HashMap<>();
    private int running;

    private static final class Line {
        final Map<Turn, Runnable> waiting = new LinkedHashMap<>();
        int running;
    }

    /** A turn holds nothing until it is asked to begin. */
    public Turn turnFor(String form) {
        return new Turn(form);
    }

    /** One post's use of a thread. */
    public final class Turn implements AutoCloseable {
        private final String form;
        private boolean begun;

        private Turn(String form) {
            this.form = form;
        }

        /** Begins if the form has room now. Nobody is passed, since a post waits only while its form has none. */
        public boolean tryBegin() {
            synchronized (lines) {
                Line line = lines.getOrDefault(form, new Line());
                if (hasRoom(line)) {
                    lines.put(form, line);
                    beginIn(line);
                }
                return begun;
            }
        }

        /** @param begin runs at once, or later on the thread of a post that ends. It must neither block nor throw */
        public void await(Runnable begin) {
            synchronized (lines) {
                if (!tryBegin()) {
                    lines.computeIfAbsent(form, first -> new Line()).waiting.put(this, begin);
                    return;
                }
            }
            begin.run();
        }

        private void beginIn(Line line) {
            begun = true;
            line.running++;
            running++;
        }

        /** Ends the turn, or the wait for it. Closing it a second time has no effect. */
        @Override
        public void close() {
            List<Runnable> next = new ArrayList<>();
            synchronized (lines) {
                Line line = lines.get(form);
                if (line == null) {
                    return;
                }
                line.waiting.remove(this);
                if (begun) {
                    begun = false;
                    line.running--;
                    running--;
                }
                if (line.running == 0 && line.waiting.isEmpty()) {
                    lines.remove(form);
                }
                for (Optional<Line> due = nextLine(); due.isPresent(); due = nextLine()) {
                    Turn first = due.get().waiting.keySet().iterator().next();
                    next.add(requireNonNull(due.get().waiting.remove(first)));
                    first.beginIn(due.get());
                }
            }
            next.forEach(Runnable::run);
        }
    }

    private Optional<Line> nextLine() {
        return lines.values().stream()
                .filter(line -> !line.waiting.isEmpty() && hasRoom(line))
                .min(Comparator.comparingInt(line -> line.running));
    }

    private boolean hasRoom(Line line) {
        return line.running < FairShare.of(THREADS, running - line.running);
    }
}
