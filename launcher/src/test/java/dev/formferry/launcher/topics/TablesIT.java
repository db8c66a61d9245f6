package dev.formferry.launcher.topics;

import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Stack;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Polling;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.records.Notice;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What Kafka's mock clients cannot show of a table: how a real broker answers for offsets and topics that are gone. */
class TablesIT {
    @AutoClose
    private final Stack stack = new Stack();

    @Test
    void aFollowedTableOutlastsALogThatBeginsLateAndATopicThatIsMadeAnew() throws Exception {
        Cluster cluster = stack.save().cluster();
        Admin admin = stack.clients().admin();
        TopicPartition partition = new TopicPartition(cluster.topics().workers(), 0);
        admin.createTopics(List.of(
                        new NewTopic(partition.topic(), 1, (short) 1).configs(Map.of("cleanup.policy", "delete"))))
                .all()
                .get();
        store("expired");
        store("kept");
        admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(1)))
                .all()
                .get();
        KafkaWatch process = stack.own(new KafkaWatch(
                cluster,
                () -> new ConfigReader(stack.config, Map.of(), List.of()).read().config(),
                Polling.SHARED_KAFKA));
        Table<Notice> notices =
                KafkaClients.of(process, new SimpleMeterRegistry()).tables().of(NOTICE);

        process.start();
        Stack.soon().until(notices::hasBeenRead);
        assertThat(notices.all()).containsOnlyKeys("kept");

        admin.deleteTopics(List.of(partition.topic())).all().get();
        Stack.soon().until(() -> cluster.list(admin).contains(partition.topic()));
        Stack.soon().until(() -> notices.size() == 0);
        store("new");
        Stack.soon().until(() -> notices.all().keySet().equals(Set.of("new")));
    }

    private void store(String key) {
        stack.store(NOTICE.put(key, new Notice(List.of(), "Subject", "Text", Instant.EPOCH)));
    }
}
