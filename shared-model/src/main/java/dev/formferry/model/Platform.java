package dev.formferry.model;

import dev.formferry.model.config.Config;
import dev.formferry.model.files.FileStore;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaWatch;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.List;
import java.util.function.Supplier;

/** What every service is started with. */
public record Platform(
        Supplier<Config> config, KafkaWatch kafka, FileStore files, MeterRegistry meters, Clock clock, Forms forms) {
    /** With the forms of this configuration alone. */
    public Platform(Supplier<Config> config, KafkaWatch kafka, FileStore files, MeterRegistry meters, Clock clock) {
        this(config, kafka, files, meters, clock, new Forms(config, List.of()));
    }

    public Cluster cluster() {
        return kafka.cluster();
    }
}
