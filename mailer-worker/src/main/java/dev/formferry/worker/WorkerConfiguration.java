package dev.formferry.worker;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.Platform;
import dev.formferry.model.deadletters.DeadLetters;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.Patience;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.records.Channel;
import dev.formferry.model.status.StatusReader;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.engine.ConsumerLoop;
import dev.formferry.worker.engine.WorkerServices;
import dev.formferry.worker.mail.MailAgent;
import dev.formferry.worker.mail.Relays;
import dev.formferry.worker.mail.SenderHolds;
import dev.formferry.worker.webhook.WebhookAgent;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

@Configuration(proxyBeanMethods = false)
@ComponentScan
@EnableScheduling
@Import({DeadLetters.class, StatusReader.class})
class WorkerConfiguration {
    /** It begins with the operator's {@code client.id}, by which a vendor may tell its clients apart. */
    @Bean(WorkerServices.NAME)
    String name(Cluster cluster) {
        String host = requireNonNullElse(System.getenv("HOSTNAME"), "worker");
        String prefix = Optional.ofNullable(cluster.settings().properties().get("client.id"))
                .map(id -> id + "-")
                .orElse("");
        return (prefix + host).replaceAll("[^\\w.-]", "") + "-"
                + UUID.randomUUID().toString().substring(0, 8);
    }

    @Bean
    RecordWriter writer(KafkaClients clients) {
        return new RecordWriter(clients, Patience.WORKER);
    }

    /** Before the engines stop, since they wait for their writes. */
    @Bean
    ApplicationListener<ContextClosedEvent> stopWaitingForKafka(RecordWriter writer) {
        return closing -> writer.beginStopping();
    }

    @Bean
    Relays relays(Platform platform, TimeSource time) {
        return new Relays(() -> platform.config().get().mail(), time);
    }

    @Bean
    SenderHolds senderHolds(TimeSource time) {
        return new SenderHolds(time);
    }

    @Bean
    ConsumerLoop mail(WorkerServices worker, Relays relays, ObjectProvider<MailAgent> agents) {
        return new ConsumerLoop(
                Channel.MAIL, worker, () -> relays.inUse().settings().connections(), agents::getObject);
    }

    @Bean
    ConsumerLoop webhooks(WorkerServices worker, WebhookAgent agent) {
        return new ConsumerLoop(Channel.WEBHOOK, worker, () -> WebhookAgent.CALLS_AT_ONCE, () -> agent);
    }

    /** A few threads, so that a task that waits for Kafka or a mailbox holds up no other. */
    @Bean(destroyMethod = "shutdownNow")
    ScheduledExecutorService scheduler() {
        return Executors.newScheduledThreadPool(4, new CustomizableThreadFactory("worker-tasks-"));
    }
}
