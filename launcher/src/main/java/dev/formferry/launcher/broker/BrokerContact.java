package dev.formferry.launcher.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.model.Problem;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.files.SecretFile;
import dev.formferry.storage.kafka.Cluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a role or a command finds Kafka, and how it logs in. The embedded broker leaves both in its data folder. */
public record BrokerContact(String address, BrokerLogin login) {
    public static final int USUAL_PORT = 9092;

    private static final String PASSWORD = "kafka-password";
    private static final String PORT = "kafka-port";

    /** For a broker that is about to start. It always has a login. */
    public static BrokerContact publish(Path dataFolder, int port, BrokerLogin given) {
        BrokerLogin login = given.password() != null
                ? given
                : new BrokerLogin(SecretFile.readOrCreate(dataFolder.resolve(PASSWORD)));
        Path file = dataFolder.resolve(PORT);
        try {
            // An unchanged file is not written, since the broker must also start on a full disk.
            if (!portIn(dataFolder).equals(Optional.of(port))) {
                DurableFiles.write(file, out -> out.write((port + "\n").getBytes(UTF_8)));
            }
        } catch (IOException failure) {
            throw new Problem("Cannot write " + file + ": " + Problem.reason(failure) + ".", failure);
        }
        return new BrokerContact("127.0.0.1:" + port, login);
    }

    /** What is given wins. The folder's password goes only to the folder's port, since another Kafka would not take it. */
    public static BrokerContact find(Path dataFolder, @Nullable String address, BrokerLogin given) {
        Optional<Integer> port = portIn(dataFolder);
        String chosen = address != null ? address : "127.0.0.1:" + port.orElse(USUAL_PORT);
        boolean isTheFolders = BrokerLogin.isOnThisMachine(chosen)
                && port.filter(own -> chosen.strip().endsWith(":" + own)).isPresent();
        return new BrokerContact(
                chosen,
                given.password() == null && isTheFolders
                        ? new BrokerLogin(read(dataFolder.resolve(PASSWORD)).orElse(null))
                        : given);
    }

    /** The port on which the folder's broker last started. */
    public static Optional<Integer> portIn(Path dataFolder) {
        return read(dataFolder.resolve(PORT))
                .filter(text -> text.matches("\\d{1,5}"))
                .map(Integer::valueOf);
    }

    public Cluster cluster(KafkaSettings settings) {
        return login.cluster(address, settings);
    }

    /** What to say if Kafka does not answer. A broker with a login hangs up on a client that has none, and gives no reason. */
    public Optional<String> hintAtALogin() {
        return login.password() == null
                        && BrokerLogin.isOnThisMachine(address)
                        && listensAt(
                                Integer.parseInt(address.replaceFirst(".*:", "").strip()))
                ? Optional.of(
                        "Its port is open. If it is the embedded broker, name its data folder with --data, or set FORMFERRY_KAFKA_PASSWORD.")
                : Optional.empty();
    }

    public static boolean listensAt(int port) {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return probe.isConnected();
        } catch (IOException | IllegalArgumentException refused) {
            return false;
        }
    }

    private static Optional<String> read(Path file) {
        try {
            return Optional.of(Files.readString(file).strip()).filter(text -> !text.isEmpty());
        } catch (IOException notThereOrNotOurs) {
            return Optional.empty();
        }
    }
}
