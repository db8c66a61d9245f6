package dev.formferry.model.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.formferry.model.Problem;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.scheduling.annotation.Scheduled;

class ChoresTest {
    static final class Task {
        final AtomicInteger runs = new AtomicInteger();

        @Scheduled(fixedDelay = 1)
        void run() {
            switch (runs.incrementAndGet()) {
                case 1 -> throw new Problem("Kafka does not answer.");
                case 2 -> throw new IllegalStateException("a bug");
                default -> {}
            }
        }
    }

    @Test
    void aTaskRunsAgainAfterAFailureAndOnlyABugIsLoggedAsAnError() {
        ListAppender<ILoggingEvent> lines = new ListAppender<>();
        lines.start();
        ((Logger) LoggerFactory.getLogger(Chores.class)).addAppender(lines);

        try (AnnotationConfigApplicationContext service =
                new AnnotationConfigApplicationContext(Chores.class, Task.class)) {
            await().until(() -> service.getBean(Task.class).runs.get() > 2);
        }

        assertThat(lines.list)
                .filteredOn(line -> line.getLevel().equals(Level.ERROR))
                .extracting(line -> line.getThrowableProxy().getMessage())
                .containsExactly("a bug");
    }
}
