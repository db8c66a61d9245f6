package dev.formferry.launcher.topics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Stack;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.Polling;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.spam.SpamMark;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsResult;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class KafkaWatchIT {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Polling HOURLY = new Polling(3_600, SECOND, SECOND, SECOND, SECOND);

    @AutoClose
    private final Stack stack = new Stack();

    @Test
    void aWatchThatSeldomLooksStillMakesNewTopicsAtOnce() {
        Cluster cluster = stack.save().cluster();
        AtomicReference<Config> config = new AtomicReference<>(read());
        KafkaWatch watch = stack.own(new KafkaWatch(cluster, config::get, HOURLY));
        watch.start();
        Stack.soon().until(watch::isUp);
        assertThat(watch.retryTiers(Channel.WEBHOOK)).isEmpty();

        stack.forms("contact: {to: owner@example.test, webhooks: [{url: 'http://127.0.0.1:1/hook'}]}")
                .save();
        config.set(read());
        Stack.soon().until(() -> !watch.retryTiers(Channel.WEBHOOK).isEmpty());

        watch.require(cluster.topics().marks());
        assertThat(watch.has(cluster.topics().marks())).isTrue();
    }

    @Test
    void aWriterMakesAnOptionalTopicAtItsFirstWriteAndNoSooner() {
        stack.ingest(stack.site);
        KafkaClients command = stack.own(new KafkaClients(stack.cluster(), TimeSource.SYSTEM));
        String marks = stack.cluster().topics().marks();
        RecordWriter writer = stack.own(new RecordWriter(command, Patience.OPERATOR));
        assertThat(command.topicNames()).doesNotContain(marks);

        writer.write(SpamMark.TYPE.put("id", new SpamMark(true, Instant.EPOCH)));

        assertThat(stack.current(Topic.MARKS)).containsOnlyKeys("id");
    }

    @Test
    void aRequiredTopicIsSeenEvenIfTheBrokerListsItLate() {
        Cluster cluster = stack.save().cluster();
        Config config = read();
        AtomicReference<ListTopicsResult> outdated = new AtomicReference<>();
        KafkaWatch watch = stack.own(new KafkaWatch(cluster, () -> config, HOURLY) {
            @Override
            public Admin admin() {
                return listingOnce(outdated, super.admin());
            }
        });
        watch.start();
        Stack.soon().until(watch::isUp);
        ListTopicsResult before = watch.admin().listTopics();
        assertThat(cluster.await(before.names()))
                .doesNotContain(cluster.topics().marks());
        outdated.set(before);

        watch.require(cluster.topics().marks());

        assertThat(outdated).hasNullValue();
        assertThat(watch.has(cluster.topics().marks())).isTrue();
    }

    /** Gives the outdated list, if there is one, to the next look of the watch. */
    private static Admin listingOnce(AtomicReference<ListTopicsResult> outdated, Admin real) {
        Class<?>[] types = {Admin.class};
        return (Admin) Proxy.newProxyInstance(Admin.class.getClassLoader(), types, (proxy, method, arguments) -> {
            boolean isLook = method.getName().equals("listTopics")
                    && Thread.currentThread().getName().equals("kafka-watch");
            return isLook && outdated.get() != null ? outdated.getAndSet(null) : method.invoke(real, arguments);
        });
    }

    private Config read() {
        return new ConfigReader(stack.config, Map.of(), List.of()).read().config();
    }
}
