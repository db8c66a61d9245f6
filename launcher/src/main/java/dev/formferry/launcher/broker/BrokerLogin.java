package dev.formferry.launcher.broker;

import dev.formferry.model.config.KafkaSettings;
import dev.formferry.storage.kafka.Cluster;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.security.plain.PlainLoginModule;
import org.jspecify.annotations.Nullable;

/**
 * The login by which the embedded broker keeps the machine's other users out.
 *
 * @param password null if none is known
 */
public record BrokerLogin(@Nullable String password) {
    public static final BrokerLogin NONE = new BrokerLogin(null);

    private static final String USER = "formferry";

    /** For both of the broker's ports, since whoever reaches the controller can change any setting. */
    public Map<String, String> brokerSettings() {
        if (password == null) {
            return Map.of();
        }
        String users = module(" user_" + USER + "=" + quoted(password), password);
        return Map.of(
                "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:SASL_PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "sasl.mechanism.inter.broker.protocol", "PLAIN",
                "sasl.mechanism.controller.protocol", "PLAIN",
                "listener.name.client.plain.sasl.jaas.config", users,
                "listener.name.controller.plain.sasl.jaas.config", users);
    }

    /** The password goes only to this machine, and not to a Kafka for which the settings have a login of their own. */
    public Cluster cluster(String address, KafkaSettings settings) {
        if (password == null
                || !isOnThisMachine(address)
                || settings.properties().containsKey("security.protocol")) {
            return new Cluster(address, settings);
        }
        Map<String, String> properties = new HashMap<>(settings.properties());
        properties.put("security.protocol", "SASL_PLAINTEXT");
        properties.put("sasl.mechanism", "PLAIN");
        properties.put("sasl.jaas.config", module("", password));
        return new Cluster(
                address,
                new KafkaSettings(
                        settings.topicPrefix(),
                        settings.partitions(),
                        settings.replication(),
                        properties,
                        settings.topicSettings()));
    }

    public static boolean isOnThisMachine(String address) {
        return address.strip().matches("(127\\.0\\.0\\.1|localhost):\\d+");
    }

    private static String module(String more, String password) {
        return PlainLoginModule.class.getName() + " required username=" + quoted(USER) + " password=" + quoted(password)
                + more + ";";
    }

    private static String quoted(String text) {
        return '"' + text.replaceAll("[\"\\\\]", "\\\\$0") + '"';
    }

    @Override
    public String toString() {
        return password == null ? "no login" : "a login";
    }
}
