package dev.formferry.storage.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.Write;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.mock.MockProducerFactory;

class RecordWriterTest {
    private static final Write WRITE = topics -> new ProducerRecord<>("topic", 0, "key", new byte[0]);

    private final Queue<RuntimeException> failures = new ArrayDeque<>();
    private long nanos;
    private int resets;

    private final TimeSource time = new TimeSource() {
        @Override
        public Instant instant() {
            return Instant.EPOCH.plusNanos(nanos);
        }

        @Override
        public long nanos() {
            return nanos;
        }

        @Override
        public void sleep(Duration pause) {
            nanos += pause.toNanos();
        }
    };

    private final MockProducer<String, byte[]> producer =
            new MockProducer<>(true, null, new StringSerializer(), new ByteArraySerializer()) {
                @Override
                public synchronized Future<RecordMetadata> send(
                        ProducerRecord<String, byte[]> record, Callback callback) {
                    sendException = failures.poll();
                    return super.send(record, callback);
                }

                @Override
                public void close(Duration timeout) {}
            };

    @AutoClose
    private final KafkaClients clients =
            new KafkaClients(new Cluster("mock:9092", new KafkaSettings("", 1, null, Map.of(), Map.of())), time) {
                @Override
                protected KafkaTemplate<String, byte[]> template(Map<String, Object> tuning) {
                    return new KafkaTemplate<>(new MockProducerFactory<>(() -> producer) {
                        @Override
                        public void reset() {
                            resets++;
                        }
                    });
                }
            };

    @ParameterizedTest
    @EnumSource(names = {"VISITOR", "OPERATOR"})
    void somebodyWhoIsWaitingHearsOfTheFirstFailure(Patience patience) {
        failures.add(new org.apache.kafka.common.errors.TimeoutException());

        assertThatThrownBy(() -> new RecordWriter(clients, patience).write(WRITE))
                .hasMessage("Kafka at mock:9092 does not answer.");
        assertThat(resets).as("other writes may be under way on that producer").isZero();
    }

    @Test
    void aWorkerTriesOnceASecondAndReplacesAProducerThatCannotRecover() {
        IntStream.range(0, 100).forEach(n -> failures.add(new org.apache.kafka.common.errors.TimeoutException()));
        failures.add(new TopicAuthorizationException("denied"));
        List<Long> stored = new ArrayList<>();

        new RecordWriter(clients, Patience.WORKER).write(WRITE, stored::add);

        assertThat(stored).containsExactly(0L);
        assertThat(Duration.ofNanos(nanos)).hasSeconds(101);
        assertThat(resets).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aTimestampThatKafkaRefusesIsTriedAgainAtOnce(Patience patience) {
        failures.add(new KafkaException("The timestamp should be within [-1, 1000]"));

        assertThat(new RecordWriter(clients, patience).write(WRITE)).isZero();
        assertThat(nanos).isZero();
    }

    @Test
    void aWriteThatIsInterruptedByAStopDoesNotBlameKafka() {
        ListAppender<ILoggingEvent> logged = new ListAppender<>();
        logged.start();
        Logger log = (Logger) LoggerFactory.getLogger(RecordWriter.class);
        log.addAppender(logged);
        RecordWriter writer = new RecordWriter(clients, Patience.WORKER);
        failures.add(new InterruptException(new InterruptedException()));
        try {
            assertThatThrownBy(() -> writer.write(WRITE)).isInstanceOf(Problem.class);
        } finally {
            Thread.interrupted();
            log.detachAppender(logged);
        }

        assertThat(logged.list).isEmpty();
    }
}
