package dev.formferry.launcher.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AuditIT {
    @AutoClose
    final Stack stack = new Stack().retry("5d", "1h");

    private final Topics topics = stack.cluster().topics();

    @Test
    void postsThatAnOffsetWasMovedPastAreNamedAndThenSentOnce() throws Exception {
        stack.relay.start();
        stack.ingest(stack.site);
        Node worker = stack.worker();
        List<String> ids = new ArrayList<>(stack.site.submit("contact", 5));
        stack.awaitIdle();
        worker.close();
        List<String> skipped = stack.site.submit("contact", 3);
        ids.addAll(skipped);
        skipToTheEnd();
        ids.add(stack.site.submit("contact"));

        Stack.Output audit = stack.command("audit");
        assertThat(audit.exit()).isOne();
        assertThat(audit.out())
                .containsPattern("Accepted +9\\s+Finished +5\\s+Waiting +1\\s+Missing +3")
                .contains(skipped);

        Operator operator = stack.console("console");
        assertThat(resend(operator, skipped.get(0))).as("it was in no line").isTrue();
        assertThat(resend(operator, ids.get(8))).as("it was on its way").isFalse();
        stack.worker();
        stack.relay.awaitAll(ids);
        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(stack.command("audit", "--json").json().path("finished").asInt())
                .isEqualTo(9);
    }

    @Test
    void sendAgainHasARetryTriedNowAndOnlyOnce() {
        stack.relay.onRecipient = recipient -> {
            throw TestRelay.reply("451 4.7.1 later");
        };
        Operator operator = stack.start().console("console");
        String id = stack.site.submit("contact");
        operator.awaitState(id, "retrying");
        stack.relay.onRecipient = recipient -> {};

        resend(operator, id);
        operator.awaitState(id, "sent");
        stack.command("retry");
        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactly(id);
    }

    private static boolean resend(Operator operator, String id) {
        return operator.call("POST", "/api/submissions/" + id + "/resend")
                .expect(202)
                .json()
                .path("resent")
                .asBoolean();
    }

    private void skipToTheEnd() throws Exception {
        KafkaClients clients = stack.clients();
        try (TopicReader reader = new TopicReader(clients)) {
            Map<TopicPartition, OffsetAndMetadata> ends = new HashMap<>();
            reader.ends(reader.partitions(topics.submissions()))
                    .forEach((log, end) -> ends.put(log, new OffsetAndMetadata(end)));
            clients.admin()
                    .alterConsumerGroupOffsets(topics.group(Channel.MAIL), ends)
                    .all()
                    .get();
        }
    }
}
