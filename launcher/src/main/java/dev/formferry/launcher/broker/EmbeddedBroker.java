package dev.formferry.launcher.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Resources;
import dev.formferry.storage.files.PrivateFolders;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.metrics.KafkaYammerMetrics;
import org.jspecify.annotations.Nullable;

/** Broker and controller in one. It has no TLS, so it listens on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
    /** Its place in the data folder. */
    public static final String FOLDER = "kafka";

    /** Fixed, since the only node never meets another cluster. */
    private static final String CLUSTER_ID = "Zm9ybWZlcnJ5LWthZmthIQ";

    private final Path folder;
    private final int port;
    private final Map<String, String> overrides;
    private final DiskReserve reserve;
    private @Nullable KafkaRaftServer server;

    public EmbeddedBroker(Path dataFolder, int port, Map<String, String> overrides) {
        this.folder = dataFolder.resolve(FOLDER).toAbsolutePath();
        this.reserve = new DiskReserve(dataFolder);
        this.port = port;
        this.overrides = overrides;
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public void start() {
        boolean used = Files.exists(folder.resolve(MetadataLog.FOLDER));
        try {
            Properties settings = settings();
            reserve.start();
            int node = Integer.parseInt(settings.getProperty("node.id"));
            FolderCheck.run(folder, node, CLUSTER_ID);
            PrivateFolders.close(PrivateFolders.create(folder));
            if (!Files.exists(folder.resolve("meta.properties"))) {
                format(node);
            }
            server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
            server.startup();
            tickMetersOnOneThread();
        } catch (Damage damage) {
            throw new Problem(
                    "The Kafka broker did not start, and nothing was changed.\n" + damage.getMessage() + "\n"
                            + wayToRestore(),
                    damage);
        } catch (Exception | InternalError failure) {
            String reason = reserve.isExhausted() ? reserve.complaint() : Problem.reason(failure);
            throw new Problem(
                    "The Kafka broker in " + folder + " did not start: " + reason
                            + (used && !reserve.isExhausted() ? "\nIts files may be damaged. " + wayToRestore() : ""),
                    failure);
        }
    }

    /** Each of the broker's hundreds of meters ticks by itself, and two threads would wake each other for every tick. */
    private static void tickMetersOnOneThread() {
        if (KafkaYammerMetrics.defaultRegistry().newScheduledThreadPool(1, "meter-tick")
                instanceof ScheduledThreadPoolExecutor ticks) {
            ticks.setCorePoolSize(1);
            ticks.setMaximumPoolSize(1);
        }
    }

    private String wayToRestore() {
        return "To restore the last backup, move " + folder
                + " aside, run \"formferry restore FILE\", and start again. Keep the old folder, which holds the posts since that backup.";
    }

    private void format(int node) throws Exception {
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                .setNodeId(node)
                .setClusterId(CLUSTER_ID)
                .addDirectory(folder.toString())
                .setMetadataLogDirectory(folder.toString())
                .setControllerListenerName("CONTROLLER")
                .run();
    }

    private Properties settings() throws IOException {
        if (folder.toString().contains(",")) {
            throw new IOException("Kafka cannot use a folder whose path has a comma");
        }
        Properties settings = new Properties();
        settings.load(new StringReader(Resources.text("broker.properties")));
        settings.put("log.dirs", folder.toString());
        settings.put("listeners", "CLIENT://" + address() + ",CONTROLLER://127.0.0.1:" + (port + 1));
        settings.put("controller.quorum.voters", "1@127.0.0.1:" + (port + 1));
        settings.put("offsets.topic.segment.bytes", String.valueOf(OffsetsLog.SEGMENT_BYTES));
        settings.putAll(overrides);
        return settings;
    }

    @Override
    public void close() {
        if (server != null) {
            server.shutdown();
            server.awaitShutdown();
        }
        reserve.close();
    }
}
