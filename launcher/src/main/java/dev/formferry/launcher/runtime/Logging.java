package dev.formferry.launcher.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.jul.LevelChangePropagator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import dev.formferry.storage.troubles.StandingTroubles;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.core.env.Environment;
import org.springframework.core.env.StandardEnvironment;

/** The log, on stderr. It is set up here because the broker and most commands run outside Spring. */
public final class Logging {
    public enum Format {
        TEXT,
        JSON
    }

    private Logging() {}

    /** For commands that end by themselves, and say what went wrong in their own words. */
    public static void quiet() {
        configure(Format.TEXT, Level.WARN, Level.OFF, Level.OFF);
        ((LoggerContext) LoggerFactory.getILoggerFactory())
                .getLogger(StandingTroubles.class)
                .setLevel(Level.OFF);
    }

    public static void configure(Format format, boolean verbose) {
        // Kafka's clients log every failed connection; one line from KafkaWatch says the same.
        configure(format, Level.INFO, verbose ? Level.INFO : Level.ERROR, verbose ? Level.INFO : Level.OFF);
    }

    private static void configure(Format format, Level ours, Level libraries, Level kafkaClients) {
        System.setProperty("org.springframework.boot.logging.LoggingSystem", "none");
        System.setProperty("org.jboss.logging.provider", "slf4j");
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        context.reset();
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
        LevelChangePropagator levels = new LevelChangePropagator();
        levels.setContext(context);
        context.addListener(levels);
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender(format, "%ex", context));
        // The broker logs one failure from each of its parts, and their traces would bury the cause.
        ConsoleAppender<ILoggingEvent> broker =
                appender(format, libraries.equals(Level.INFO) ? "%ex" : "%ex{0}", context);
        for (String name : List.of("kafka", "org.apache.kafka", "state.change.logger")) {
            context.getLogger(name).addAppender(broker);
            context.getLogger(name).setAdditive(false);
        }
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(libraries);
        context.getLogger("org.apache.kafka.clients").setLevel(kafkaClients);
        context.getLogger("org.springframework.kafka").setLevel(kafkaClients);
        context.getLogger("dev.formferry").setLevel(ours);
    }

    /** @param trace how a line of text shows its exception */
    private static ConsoleAppender<ILoggingEvent> appender(Format format, String trace, LoggerContext context) {
        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(encoder(format, trace, context));
        console.addFilter(new HarmlessRaces());
        console.start();
        return console;
    }

    /** Drops errors that the embedded broker logs and then mends itself by trying again. */
    static final class HarmlessRaces extends Filter<ILoggingEvent> {
        @Override
        public FilterReply decide(ILoggingEvent event) {
            return isLateHeartbeat(event) || isEarlyRegistration(event) ? FilterReply.DENY : FilterReply.NEUTRAL;
        }

        /** On a busy machine, the broker's heartbeat may reach the controller too late. */
        private static boolean isLateHeartbeat(ILoggingEvent event) {
            return String.valueOf(event.getMessage()).contains("processExpiredBrokerHeartbeat");
        }

        /** At a start, the node may register with itself a moment before it has taken up its work as the controller. */
        private static boolean isEarlyRegistration(ILoggingEvent event) {
            return String.valueOf(event.getMessage()).contains("_REGISTRATION")
                    && Stream.iterate(event.getThrowableProxy(), Objects::nonNull, IThrowableProxy::getCause)
                            .anyMatch(cause -> cause.getClassName().endsWith(".NotControllerException"));
        }
    }

    private static Encoder<ILoggingEvent> encoder(Format format, String trace, LoggerContext context) {
        Encoder<ILoggingEvent> encoder;
        if (format == Format.JSON) {
            context.putObject(Environment.class.getName(), new StandardEnvironment());
            StructuredLogEncoder json = new StructuredLogEncoder();
            json.setFormat("logstash");
            encoder = json;
        } else {
            PatternLayoutEncoder text = new PatternLayoutEncoder();
            text.setPattern("%d{yyyy-MM-dd HH:mm:ss.SSS} %-5level %msg%n" + trace);
            text.setCharset(UTF_8);
            encoder = text;
        }
        encoder.setContext(context);
        encoder.start();
        return encoder;
    }
}
