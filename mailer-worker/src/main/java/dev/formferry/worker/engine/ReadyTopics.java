package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.storage.kafka.ChannelTopics;
import java.util.Optional;

@FunctionalInterface
public interface ReadyTopics {
    /** A channel's topics as they were last seen, or nothing while Kafka does not answer. */
    Optional<ChannelTopics> of(Channel channel);
}
