package dev.formferry.storage.records;

import org.apache.kafka.clients.producer.ProducerRecord;

/** A record that is yet to be written. {@link RecordType} makes them. */
@FunctionalInterface
public interface Write {
    ProducerRecord<String, byte[]> in(Topics topics);
}
