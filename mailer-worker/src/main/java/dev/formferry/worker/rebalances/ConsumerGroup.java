package dev.formferry.worker.rebalances;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import java.util.Set;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.common.GroupState;

/** A channel's consumer group, as the broker sees it. */
interface ConsumerGroup {
    /** The ids of its members while it is in a rebalance, and else none. */
    Set<String> rebalancingMembers();

    /** Kafka removes single members only if they are static. Those that are alive join again at once. */
    void removeAllMembers();

    static ConsumerGroup of(Channel channel, KafkaClients clients) {
        Cluster cluster = clients.cluster();
        String name = cluster.topics().group(channel);
        return new ConsumerGroup() {
            @Override
            public Set<String> rebalancingMembers() {
                return clients.groupOf(channel).stream()
                        .filter(group -> group.groupState() == GroupState.PREPARING_REBALANCE
                                || group.groupState() == GroupState.COMPLETING_REBALANCE)
                        .flatMap(group -> group.members().stream())
                        .map(MemberDescription::consumerId)
                        .collect(toSet());
            }

            @Override
            public void removeAllMembers() {
                cluster.await(clients.admin()
                        .removeMembersFromConsumerGroup(name, new RemoveMembersFromConsumerGroupOptions())
                        .all());
            }
        };
    }
}
