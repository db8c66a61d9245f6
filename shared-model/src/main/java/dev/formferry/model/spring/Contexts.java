package dev.formferry.model.spring;

import dev.formferry.model.Platform;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.time.TimeSource;
import java.util.Map;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/** Makes the Spring context of a service. Each has its own, so that none can reach another's beans or routes. */
public final class Contexts {
    private Contexts() {}

    /** A context without a port. It is yet to be refreshed. */
    public static GenericApplicationContext of(Class<?> configuration, Platform platform) {
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
        context.setEnvironment(sealed(Map.of()));
        context.register(configuration);
        share(platform, context);
        return context;
    }

    /**
     * Registers the platform's parts as beans, so that each class asks for what it needs. They belong to the process,
     * so they are registered as ready-made singletons, which a context does not close.
     */
    public static void share(Platform platform, ConfigurableApplicationContext context) {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();

        beans.registerSingleton("cluster", platform.cluster());
        beans.registerSingleton("topics", platform.cluster().topics());
        beans.registerSingleton("kafkaWatch", platform.kafka());
        KafkaClients clients = KafkaClients.of(platform.kafka(), platform.meters());
        beans.registerSingleton("kafkaClients", clients);
        beans.registerSingleton("tables", clients.tables());
        beans.registerSingleton("forms", platform.forms());
        beans.registerSingleton("fileStore", platform.files());
        beans.registerSingleton("clock", TimeSource.of(platform.clock()));
    }

    /** Only these settings: a stray SERVER_PORT or application.properties must not open what is meant to be closed. */
    public static StandardEnvironment sealed(Map<String, Object> settings) {
        return new StandardEnvironment() {
            @Override
            protected void customizePropertySources(MutablePropertySources sources) {
                sources.addFirst(new MapPropertySource("formferry", settings));
            }
        };
    }
}
