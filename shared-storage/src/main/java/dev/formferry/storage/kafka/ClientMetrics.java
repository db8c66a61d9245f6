package dev.formferry.storage.kafka;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.MicrometerConsumerListener;
import org.springframework.kafka.core.MicrometerProducerListener;
import org.springframework.scheduling.concurrent.ConcurrentTaskScheduler;

/**
 * Reports the metrics of one factory's clients, and refreshes them on a thread that all factories share. Micrometer never
 * cancels its task on such a thread, which would keep each closed client in memory. So this class cancels the task.
 */
final class ClientMetrics extends ConcurrentTaskScheduler {
    private final MeterRegistry meters;
    /** A factory's clients come one after another, so the oldest task is that of the client which closes. */
    private final Queue<Future<?>> refreshes = new ConcurrentLinkedQueue<>();

    ClientMetrics(MeterRegistry meters, ScheduledExecutorService shared) {
        super(shared);
        this.meters = meters;
    }

    void report(ConsumerFactory<String, byte[]> factory) {
        factory.addListener(new MicrometerConsumerListener<>(meters, this) {
            @Override
            public synchronized void consumerRemoved(@Nullable String id, Consumer<String, byte[]> consumer) {
                cancelOldest();
                super.consumerRemoved(id, consumer);
            }
        });
    }

    void report(KafkaTemplate<String, byte[]> template) {
        template.getProducerFactory().addListener(new MicrometerProducerListener<>(meters, this) {
            @Override
            public synchronized void producerRemoved(String id, Producer<String, byte[]> producer) {
                cancelOldest();
                super.producerRemoved(id, producer);
            }
        });
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable task, Instant start, Duration period) {
        ScheduledFuture<?> refresh = super.scheduleAtFixedRate(task, start, period);
        refreshes.add(refresh);
        return refresh;
    }

    private void cancelOldest() {
        Optional.ofNullable(refreshes.poll()).ifPresent(refresh -> refresh.cancel(false));
    }
}
