package dev.formferry.ingest.kafka;

/**
 * A part of ingest that collects observations in memory, so that no visitor waits for Kafka. It is asked once a second
 * to write them to Kafka.
 */
public interface Reporter {
    /** @throws Problem if Kafka fails. What was not written is kept for the next call */
    void report();
}
