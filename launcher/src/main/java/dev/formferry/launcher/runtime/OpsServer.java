package dev.formferry.launcher.runtime;

import dev.formferry.console.Console;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/** The ops port: a Spring Boot application that serves health, metrics and, where it runs, the console. */
final class OpsServer implements AutoCloseable {
    private final SpringApplication application = new SpringApplication(Ops.class);
    private volatile @Nullable ConfigurableApplicationContext context;

    OpsServer(
            InetSocketAddress socket,
            PrometheusMeterRegistry meters,
            BooleanSupplier ready,
            @Nullable Console console) {
        application.setBannerMode(Banner.Mode.OFF);
        application.setLogStartupInfo(false);
        application.setRegisterShutdownHook(false);
        application.setEnvironment(environment(socket));
        application.addInitializers((GenericApplicationContext beans) -> {
            beans.registerBean(PrometheusRegistry.class, meters::getPrometheusRegistry);
            beans.registerBean(PrometheusMeterRegistry.class, () -> meters);
            if (console != null) {
                console.register(beans);
            }
            beans.registerBean(
                    "kafka",
                    HealthIndicator.class,
                    () -> () -> (ready.getAsBoolean() ? Health.up() : Health.outOfService()).build());
        });
    }

    /** Only these settings: a stray SERVER_PORT or application.properties must not open what is meant to be closed. */
    private static StandardEnvironment environment(InetSocketAddress socket) {
        Map<String, Object> settings = new HashMap<>(Map.of(
                "server.port",
                socket.getPort(),
                "server.address",
                socket.getAddress().getHostAddress(),
                "spring.config.location",
                "classpath:ops.properties"));
        return new StandardEnvironment() {
            @Override
            protected void customizePropertySources(MutablePropertySources sources) {
                sources.addFirst(new MapPropertySource("formferry", settings));
            }
        };
    }

    void start() {
        context = application.run();
    }

    @Override
    public void close() {
        ConfigurableApplicationContext running = context;
        if (running != null) {
            running.close();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    static class Ops {}
}
