package dev.formferry.worker;

import dev.formferry.model.Platform;
import dev.formferry.model.spring.Contexts;
import org.springframework.context.support.GenericApplicationContext;

/** One worker. Any number may run against the same Kafka; they share its partitions. */
public final class Worker implements AutoCloseable {
    private final GenericApplicationContext context;

    public Worker(Platform platform) {
        context = Contexts.of(WorkerConfiguration.class, platform);
        context.getBeanFactory().registerSingleton("meters", platform.meters());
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
