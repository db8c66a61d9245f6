package dev.formferry.worker.engine;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.kafka.RecordWriter;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.stereotype.Component;

/** What both channels of a worker share. */
@Component
public record WorkerServices(
        @Qualifier(WorkerServices.NAME) String name,
        Platform platform,
        KafkaClients clients,
        RecordWriter writer,
        RetryRequests requests,

        Corrections corrections,
        Leadership leadership) {
    /** The bean that is the worker's name in the consumer groups and in its reports. */
    public static final String NAME = "workerName";
}
