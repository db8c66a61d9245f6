package dev.formferry.worker.engine;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.KafkaSettings;
import java.util.Optional;
import java.util.UUID;

/** This worker's name in the consumer groups and in its reports. */
public record WorkerName(String value) {
    /** It begins with the operator's {@code client.id}, by which a vendor may tell its clients apart. */
    public static WorkerName unique(KafkaSettings settings) {
        String host = requireNonNullElse(System.getenv("HOSTNAME"), "worker");
        String prefix = Optional.ofNullable(settings.properties().get("client.id"))
                .map(id -> id + "-")
                .orElse("");
        return new WorkerName((prefix + host).replaceAll("[^\\w.-]", "") + "-"
                + UUID.randomUUID().toString().substring(0, 8));
    }
}
