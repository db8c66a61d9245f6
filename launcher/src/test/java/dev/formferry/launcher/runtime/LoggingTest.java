package dev.formferry.launcher.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.spi.FilterReply;
import java.util.concurrent.CompletionException;
import org.apache.kafka.common.errors.NotControllerException;
import org.junit.jupiter.api.Test;

class LoggingTest {

    @Test
    void onlyARegistrationThatComesTooEarlyIsLeftOut() {
        Throwable early =
                new CompletionException(new NotControllerException("The active controller appears to be node 1."));
        assertThat(decide("CONTROLLER_REGISTRATION", early)).isEqualTo(FilterReply.DENY);
        assertThat(decide("CREATE_TOPICS", early)).isEqualTo(FilterReply.NEUTRAL);
        assertThat(decide("CONTROLLER_REGISTRATION", new IllegalStateException()))
                .isEqualTo(FilterReply.NEUTRAL);
    }

    private static FilterReply decide(String request, Throwable failure) {
        String message = "Unexpected error handling request RequestHeader(apiKey=" + request + ", apiVersion=0)";
        return new Logging.HarmlessRaces()
                .decide(new LoggingEvent(
                        "", new LoggerContext().getLogger("kafka"), Level.ERROR, message, failure, null));
    }
}
