package dev.formferry.launcher.broker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Logs;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicSetup;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

/** On a folder that a real broker has left, with a closed and an open segment. {@code DamagedFolderIT} also starts the broker on each damage. */
class FolderCheckIT {
    @TempDir
    static Path original;

    @TempDir
    Path folder;

    private Segment closed;
    private Segment open;

    @BeforeAll
    static void useABroker() throws Exception {
        try (EmbeddedBroker broker =
                new EmbeddedBroker(original, FreePorts.next(), Map.of("log.segment.bytes", "1048576"))) {
            broker.start();
            Cluster cluster = new Cluster(broker.address(), new KafkaSettings("", 1, null, Map.of(), Map.of()));
            try (KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM);
                    RecordWriter writer = new RecordWriter(clients, Patience.OPERATOR)) {
                new TopicSetup(cluster, clients.admin()).ensureOptional("posts");
                for (int n = 0; n < 15; n++) {
                    String key = "post " + n;
                    writer.write(topics -> new ProducerRecord<>(
                            "posts", 0, key, "x".repeat(100_000).getBytes(UTF_8)));
                }
            }
        }
    }

    @BeforeEach
    void copyItsFolder() throws IOException {
        FileSystemUtils.copyRecursively(original.resolve(EmbeddedBroker.FOLDER), folder);
        closed = Segment.in(folder.resolve("posts-0")).get(0);
        open = Segment.in(folder.resolve("posts-0")).get(1);
    }

    @Test
    void aSoundFolderIsLeftAlone() throws IOException {
        try (Logs logs = new Logs()) {
            check();
            assertThat(logs.containing(folder.toString())).isEmpty();
        }
    }

    @Test
    void whatIsDroppedFromTheOpenSegmentIsKeptAside() throws IOException {
        cut(open, open.size() - 10);
        check();

        assertThat(Folders.list(folder, ".+\\.dropped"))
                .singleElement(InstanceOfAssertFactories.PATH)
                .content(ISO_8859_1)
                .contains("post 14");
        assertThat(open.lastIndexed()).as("Kafka is to recover it").isEmpty();
    }

    @Test
    void aClosedSegmentThatIsCutStopsTheStartUntilTheOperatorHasHadTheLastWord() throws IOException {
        Files.writeString(folder.resolve("recovery-point-offset-checkpoint"), "damaged");
        cut(closed, 50);
        assertThatThrownBy(this::check)
                .isInstanceOf(Damage.class)
                .hasMessageContaining("truncate --size=0 " + closed.file());
        cut(closed, 0);
        assertThatThrownBy(this::check)
                .isInstanceOf(Damage.class)
                .hasMessageContaining("delete its .index and .timeindex");
        assertThat(folder.resolve("recovery-point-offset-checkpoint"))
                .as("nothing is changed")
                .exists();

        closed.dropIndexes();
        check();
        assertThat(folder.resolve("recovery-point-offset-checkpoint")).doesNotExist();
    }

    @Test
    void aMetadataLogThatIsGoneIsNoBlankInstallation() throws IOException {
        FileSystemUtils.deleteRecursively(folder.resolve(MetadataLog.FOLDER));

        assertThatThrownBy(this::check)
                .isInstanceOf(Damage.class)
                .hasMessageContaining("no longer names the partition posts-0");
    }

    private void check() throws IOException {
        FolderCheck.run(folder, 1, "any");
    }

    private static void cut(Segment segment, long size) throws IOException {
        try (FileChannel file = FileChannel.open(segment.file(), StandardOpenOption.WRITE)) {
            file.truncate(size);
        }
    }
}
