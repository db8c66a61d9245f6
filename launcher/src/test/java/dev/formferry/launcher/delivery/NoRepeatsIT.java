package dev.formferry.launcher.delivery;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.model.records.Channel;
import dev.formferry.storage.records.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class NoRepeatsIT {
    @AutoClose
    final Stack stack = new Stack();

    private final TestRelay relay = stack.relay;

    @Test
    void lostOffsetsRepeatNothingAndSkipNothing() throws Exception {
        stack.forms(Stream.of("contact", "grey", "waiting", "dead")
                        .map(form -> form + ": {to: " + form + "@example.test, rate-limit: none}")
                        .collect(joining("\n")))
                .retry("5d", "100ms", "1h");
        Set<String> greylisted = ConcurrentHashMap.newKeySet();
        relay.onMail = mail -> {
            String to = mail.recipients().get(0);
            if (to.startsWith("dead")) {
                throw TestRelay.reply("550 5.1.1 no");
            }
            if (to.startsWith("waiting") || (to.startsWith("grey") && greylisted.add(mail.id()))) {
                throw TestRelay.reply("451 4.7.1 later");
            }
        };
        relay.start();
        stack.ingest(stack.site);
        Node worker = stack.worker();
        List<String> ids = new ArrayList<>(stack.site.submit("contact", 30));
        ids.addAll(stack.site.submit("grey", 5));
        relay.awaitAll(ids);
        ids.addAll(stack.site.submit("waiting", 5));
        List<String> dead = stack.site.submit("dead", 2);
        stack.awaitDead(2);
        stack.command("dead", "discard", dead.get(0));
        Stack.soon()
                .until(() ->
                        stack.records(topics -> topics.retry(Channel.MAIL, 2)).size() == 5);
        worker.close();
        ids.addAll(stack.site.submit("contact", 10));

        try (Admin admin = stack.cluster().admin()) {
            admin.deleteConsumerGroups(List.of(stack.cluster().topics().group(Channel.MAIL)))
                    .all()
                    .get();
        }
        relay.onMail = mail -> {};
        stack.retry("5d", "100ms").worker();

        stack.awaitIdle();
        assertThat(relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(stack.dead())
                .extracting(letter -> letter.path("id").asString())
                .containsExactly(dead.get(1));
    }

    @Test
    void withItsOffsetsIntactATakeoverReadsNoOldOutcome() throws Exception {
        stack.start().site.submit("contact", 50);
        stack.awaitIdle();
        try (Admin admin = stack.cluster().admin()) {
            Topics topics = stack.cluster().topics();
            Stack.soon().untilAsserted(() -> {
                Map<TopicPartition, OffsetAndMetadata> committed = admin.listConsumerGroupOffsets(
                                topics.group(Channel.MAIL))
                        .partitionsToOffsetAndMetadata()
                        .get();
                committed.keySet().removeIf(partition -> !partition.topic().equals(topics.submissions()));
                assertThat(committed.values())
                        .hasSize(2)
                        .allMatch(commit -> commit.metadata().equals("outcomes=" + commit.offset()));
            });
        }
    }

    @Test
    void oneKeyAtAnyIngestProcessIsOneIdAndOneMailEvenAcrossWorkers() {
        List<Site> sites =
                Stream.generate(() -> new Site(FreePorts.next())).limit(4).toList();
        sites.forEach(stack::ingest);
        relay.start();
        Node worker = stack.worker();
        Function<Site, String> post = site -> site.post("/f/contact", "message=Once", "Idempotency-Key", "k-1")
                .id();

        List<String> ids =
                new ArrayList<>(sites.subList(0, 2).parallelStream().map(post).toList());
        stack.awaitIdle();
        ids.add(post.apply(sites.get(2)));
        stack.awaitIdle();
        worker.close();
        stack.worker();
        ids.add(post.apply(sites.get(3)));
        String another = sites.get(0)
                .post("/f/contact", "message=Another", "Idempotency-Key", "k-1")
                .id();

        stack.awaitIdle();
        assertThat(ids).containsOnly(ids.get(0));
        assertThat(stack.submissions()).hasSize(5);
        assertThat(relay.ids()).containsExactly(ids.get(0), another);
    }
}
