package dev.formferry.worker.engine;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.RecordWriter;
import org.springframework.stereotype.Component;

/** What both channels of a worker share. */
@Component
public record WorkerServices(
        WorkerName name,
        Platform platform,
        KafkaClients clients,
        RecordWriter writer,
        RetryRequests requests,

        Corrections corrections,
        Leadership leadership) {}
