package dev.formferry.web;

import dev.formferry.model.spring.Contexts;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** A Spring Boot application on one port. */
public final class WebApplication implements AutoCloseable {
    private final SpringApplication application;
    private volatile @Nullable ConfigurableApplicationContext context;

    /**
     * @param settings a properties file on the class path
     * @param beans adds what the application is given from outside
     */
    public WebApplication(
            Class<?> configuration,
            String settings,
            InetSocketAddress socket,
            ApplicationContextInitializer<GenericApplicationContext> beans) {
        application = new SpringApplication(configuration);
        application.setBannerMode(Banner.Mode.OFF);
        application.setLogStartupInfo(false);
        application.setRegisterShutdownHook(false);
        application.addInitializers(beans);
        application.setEnvironment(Contexts.sealed(Map.of(
                "server.port", socket.getPort(),
                "server.address", socket.getAddress().getHostAddress(),
                "spring.config.location", "classpath:" + settings)));
    }

    public void start() {
        context = application.run();
    }

    /** Returns the bean, or empty if the application is not running. */
    public <T> Optional<T> bean(Class<T> type) {
        return Optional.ofNullable(context).map(running -> running.getBean(type));
    }

    @Override
    public void close() {
        ConfigurableApplicationContext running = context;
        context = null;
        if (running != null) {
            running.close();
        }
    }
}
