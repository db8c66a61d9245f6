package dev.formferry.model.spring;

import dev.formferry.model.Problem;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.concurrent.ConcurrentTaskScheduler;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Runs a service's scheduled tasks. A task that meets a {@link Problem}, as it does while Kafka is away, simply runs again later. */
@Configuration(proxyBeanMethods = false)
@EnableScheduling
public class Chores {
    private static final Logger log = LoggerFactory.getLogger(Chores.class);

    /** A few threads, so that a task that waits for a slow server holds up no other. */
    @Bean(destroyMethod = "shutdownNow")
    ScheduledExecutorService choreThreads() {
        return Executors.newScheduledThreadPool(4, new CustomizableThreadFactory("chores-"));
    }

    @Bean
    TaskScheduler taskScheduler(ScheduledExecutorService choreThreads) {
        ConcurrentTaskScheduler scheduler = new ConcurrentTaskScheduler(choreThreads);
        scheduler.setErrorHandler(failure -> log.atLevel(failure instanceof Problem ? Level.DEBUG : Level.ERROR)
                .setCause(failure)
                .log("A scheduled task failed, and will run again."));
        return scheduler;
    }
}
