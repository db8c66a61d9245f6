package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.RecordWriter;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.stereotype.Component;

/** Puts a channel's engine together, from what all of a worker's channels share. */
@Component
public record Engines(
        WorkerName name,
        ReadyTopics ready,
        KafkaClients clients,
        RecordWriter writer,
        Forms forms,
        Corrections corrections,
        RetryRequests requests,
        Leadership leadership,
        MeterRegistry meters,
        TimeSource time) {
    public Engine of(Carrier carrier) {
        Channel channel = carrier.channel();
        JobQueue queue = new JobQueue(carrier::width, carrier.widthPerTarget(), time);
        OutcomeRecorder recorder = new OutcomeRecorder(
                channel, forms, clients.tables(), requests, writer, new DeliveryLog(channel, forms, meters), time);
        JobFeeder feeder = new JobFeeder(channel, forms, queue, requests, time);
        Leadership leading = channel == Channel.MAIL ? leadership : new Leadership(time);
        return new Engine(
                channel,
                ready,
                clients.tables(),
                () -> forms.haveBeenRead() && corrections.haveBeenRead(),
                topics -> new GroupMember(
                        new GroupConsumers(channel, name, clients),
                        new PartitionRecovery(channel, clients, topics),
                        feeder,
                        queue,
                        leading,
                        time),
                new SenderPool(
                        channel,
                        queue,
                        carrier::width,
                        () -> new Sender(queue, carrier.newAgent(), recorder, corrections),
                        time));
    }
}
