package dev.formferry.worker;

import dev.formferry.model.spring.Contexts;
import org.springframework.context.ApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** One worker. Any number may run against the same Kafka; they share its partitions. */
public final class Worker implements AutoCloseable {
    private final GenericApplicationContext context;

    public Worker(ApplicationContext shared) {
        context = Contexts.of(WorkerConfiguration.class, shared);
    }

    public void start() {
        context.refresh();
    }

    /** Finishes the deliveries under way and hands over the worker's partitions, so that nothing is sent twice. */
    @Override
    public void close() {
        context.close();
    }
}
