package dev.formferry.worker.alerts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.model.testing.TestSite;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class AlertChannelsTest {
    @AutoClose
    private final TestSite chat = new TestSite();

    private final SettableTime time = new SettableTime();
    private final List<JsonNode> received = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @CsvSource({"slack,text,3900", "discord,content,2000", "telegram,text,4096", "teams,text,14000"})
    void aLongAlertFitsTheChatAndKeepsEachDetailAndItsAdvice(String format, String property, int limit) {
        Consumer<Alert> channel = channel(format);
        List<String> details = Collections.nCopies(5, "Page " + "<a_b> ".repeat(1000));
        for (Trouble.Kind kind : Trouble.Kind.values()) {
            time.advance(Duration.ofMinutes(1));
            channel.accept(new Alert(kind.label(), time.instant(), 1, false, "", details));

            String text = String.join("\n", received.remove(0).findValuesAsString(property));
            assertThat(text).hasSizeLessThanOrEqualTo(limit).startsWith("Formferry: ");
            assertThat(text.lines().filter(line -> line.startsWith("Page "))).hasSize(5);
            assertThat(text.replace("\\", "")).endsWith(Advice.on(kind.label()).remedy());
        }
    }

    @Test
    void anAlertThatTeamsWouldDropFailsAndCanBeSentLater() {
        Consumer<Alert> channel = channel("teams");
        Alert alert = new Alert(Advice.TEST, time.instant(), 1, false, "", List.of());
        Collections.nCopies(25, alert).forEach(channel);

        assertThatThrownBy(() -> channel.accept(alert)).isInstanceOf(Problem.class);
        assertThat(received).hasSize(25);

        time.advance(Duration.ofMinutes(6));
        channel.accept(alert);
        assertThat(received).hasSize(26);
    }

    private Consumer<Alert> channel(String format) {
        chat.on("/sendMessage", exchange -> {
            received.add(JsonMapper.shared().readTree(exchange.getRequestBody()));
            exchange.sendResponseHeaders(204, -1);
        });
        Config config = Configs.of("{mail: {driver: inbox}, alerts: {webhooks: [{format: %s, url: '%s'}]}}"
                .formatted(format, chat.address("/sendMessage?chat_id=1")));
        return new AlertChannels(null, time).of(config).values().iterator().next();
    }
}
