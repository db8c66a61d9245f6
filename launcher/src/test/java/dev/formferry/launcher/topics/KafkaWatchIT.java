package dev.formferry.launcher.topics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Stack;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaWatch;
import dev.formferry.model.kafka.Polling;
import dev.formferry.model.records.Channel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class KafkaWatchIT {
    @AutoClose
    private final Stack stack = new Stack();

    @Test
    void aWatchThatSeldomLooksStillMakesNewTopicsAtOnce() {
        Cluster cluster = stack.save().cluster();
        AtomicReference<Config> config = new AtomicReference<>(read());
        Duration second = Duration.ofSeconds(1);
        Polling hourly = new Polling(3_600, second, second, second, second);
        KafkaWatch watch = stack.own(new KafkaWatch(cluster, config::get, hourly));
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

    private Config read() {
        return new ConfigReader(stack.config, Map.of(), List.of()).read().config();
    }
}
