package dev.formferry.storage.records;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A Kafka header tells a record that a restore has written from one that a running service has. */
public final class RestoredRecords {
    private static final String HEADER = "restored";

    private RestoredRecords() {}

    public static void label(ProducerRecord<String, byte[]> record) {
        record.headers().add(HEADER, new byte[0]);
    }

    public static boolean includes(ConsumerRecord<String, byte[]> record) {
        return record.headers().lastHeader(HEADER) != null;
    }
}
