package dev.formferry.launcher.cli;

import dev.formferry.launcher.broker.BrokerLogin;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Options that several commands take. */
final class SharedOptions {
    private SharedOptions() {}

    static final class Public {
        @Option(
                names = "--port",
                converter = Port.class,
                description = "The port that forms are posted to (default: 8080).")
        int port = 8080;

        @Option(names = "--address", description = "The IP address on which --port listens (default: all).")
        InetAddress address = new InetSocketAddress(0).getAddress();

        InetSocketAddress socket() {
            return new InetSocketAddress(address, port);
        }
    }

    static final class Broker {
        @Option(
                names = "--kafka-port",
                paramLabel = "PORT",
                converter = Port.class,
                description = "The embedded broker's port. The broker also uses the next higher port (default: 9092).")
        int port = 9092;
    }

    static final class Login {
        @Option(
                names = "--kafka-password",
                paramLabel = "PASSWORD",
                description = "The embedded broker's password. Prefer FORMFERRY_KAFKA_PASSWORD, since other users can"
                        + " see a command line (default: none).")
        @Nullable
        String password;

        BrokerLogin get() {
            return new BrokerLogin(password == null || password.isBlank() ? null : password.strip());
        }
    }

    static final class Data {
        @Option(
                names = "--data",
                paramLabel = "DIR",
                description = "The folder for the embedded broker's and the console's data (default: data).")
        Path folder = Path.of("data");
    }

    static final class Port implements CommandLine.ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            if (!text.matches("[1-9]\\d{0,4}") || Integer.parseInt(text) > 65534) {
                throw new CommandLine.TypeConversionException("\"" + text + "\" is not a port from 1 to 65534");
            }
            return Integer.valueOf(text);
        }
    }

    static final class KafkaAddress implements CommandLine.ITypeConverter<String> {
        @Override
        public String convert(String text) {
            if (!Stream.of(text.split(",", -1)).allMatch(broker -> broker.matches("\\s*\\S+:\\d{1,5}\\s*"))) {
                throw new CommandLine.TypeConversionException(
                        "\"" + text + "\" is not HOST:PORT, or a list of such addresses separated by commas");
            }
            return text;
        }
    }
}
