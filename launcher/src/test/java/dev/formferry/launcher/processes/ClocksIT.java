package dev.formferry.launcher.processes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Role;
import dev.formferry.launcher.support.Stack;
import dev.formferry.launcher.support.TestRelay;
import dev.formferry.launcher.support.Tools;
import dev.formferry.storage.records.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("drill")
class ClocksIT {
    @AutoClose
    final Stack stack = new Stack();

    private final Set<String> seen = ConcurrentHashMap.newKeySet();

    @BeforeEach
    void greylist() {
        stack.relay.onMail = mail -> {
            if (seen.add(mail.id())) {
                throw TestRelay.reply("451 4.7.1 greylisted");
            }
        };
        stack.relay.start();
    }

    @Test
    void rolesThatAreTwoHoursAheadOfTheBrokerStillDeliver() {
        ahead(Duration.ofHours(2), "ingest", "--port", "" + stack.site.port());
        Role worker = ahead(Duration.ofHours(2), "worker");

        List<String> ids = stack.site.submit("contact", 10);

        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(worker.output()).contains("clock is far ahead of Kafka's");
    }

    @Test
    void afterAClockIsCorrectedRetriesGoAndErasureHolds() {
        stack.retry("5d", "1h");
        Role ingest = ahead(Duration.ofMinutes(50), "ingest", "--port", "" + stack.site.port());
        Role worker = ahead(Duration.ofMinutes(50), "worker");
        List<String> ids = new ArrayList<>(stack.site.submit("contact", 10));
        Stack.soon().until(() -> stack.records(Topic.OUTCOMES).size() == 10);
        worker.terminate();
        ingest.terminate();

        stack.console("console")
                .call("DELETE", "/api/submissions/" + ids.remove(0))
                .expect(204);
        ids.addAll(stack.retry("5d", "200ms").startRoles().site.submit("contact", 10));

        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactlyInAnyOrderElementsOf(ids);
    }

    private Role ahead(Duration time, String... words) {
        Map<String, String> environment = new HashMap<>(Tools.clockAhead(time));
        environment.put("FORMFERRY_KAFKA", stack.kafka());
        return stack.own(new Role(stack.save().folder, environment, List.of(), words))
                .awaitReady();
    }
}
