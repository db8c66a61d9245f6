package dev.formferry.worker.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.testing.Configs;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.operations.status.FailingDestination;
import dev.formferry.operations.status.Status;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.storage.troubles.PastTrouble;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AlertsTest {
    private static final Config CONFIG = Configs.of("{mail: {driver: inbox}, alerts: {to: ops@example.test}}");

    private final SettableTime time = new SettableTime();
    private final MockKafka kafka = new MockKafka(time);
    private final List<Trouble> troubles = new ArrayList<>();
    private final List<FailingDestination> failing = new ArrayList<>();
    private final List<Alert> sent = new ArrayList<>();
    private final Alerts alerts = newProcess();
    private boolean kafkaIsUp = true;
    private boolean statusCanBeRead = true;

    @Test
    void aWorkerThatStartsDuringAnOutageTellsOfItAndTheLeaderTellsOfItsEnd() {
        kafkaIsUp = false;
        pass(15, alerts, Alerts.Duty.KAFKA);
        assertThat(said()).containsExactly("kafka_down");

        kafkaIsUp = true;
        pass(1, alerts, Alerts.Duty.NONE);
        pass(5, newProcess(), Alerts.Duty.ALL);
        assertThat(said()).containsExactly("kafka_down", "kafka_down is over");
    }

    @Test
    void theMomentsBeforeKafkaAnswersAtAStartLeaveNoTrace() {
        for (int start = 0; start < 3; start++) {
            kafkaIsUp = false;
            pass(1, alerts, Alerts.Duty.KAFKA);
            kafkaIsUp = true;
            pass(15, alerts, Alerts.Duty.KAFKA);
        }
        assertThat(sent).isEmpty();
        assertThat(kafka.newClients().tables().of(Episode.TYPE).current().size())
                .isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"KAFKA", "STANDBY", "ALL"})
    void aKafkaThatAnswersAndRefusesWritesIsTold(Alerts.Duty duty) {
        kafka.refusesWrites = true;
        pass(30, alerts, duty);
        assertThat(said()).containsExactly("kafka_down");

        kafka.refusesWrites = false;
        pass(5, alerts, Alerts.Duty.ALL);
        assertThat(said()).containsExactly("kafka_down", "kafka_down is over");
    }

    @Test
    void otherTroublesAreToldOnceWhileKafkaRefusesWrites() {
        kafka.refusesWrites = true;
        troubles.add(new Trouble(Trouble.Kind.DISK_FULL, "The disk is full."));
        pass(30, alerts, Alerts.Duty.ALL);
        assertThat(said()).containsExactly("disk_full", "kafka_down");
    }

    @Test
    void aStatusThatCannotBeReadIsTold() {
        statusCanBeRead = false;
        pass(15, alerts, Alerts.Duty.ALL);
        assertThat(said()).containsExactly("kafka_down");
    }

    @Test
    void aWorkerThatFollowsLeavesAnOutageToTheLeader() {
        kafkaIsUp = false;
        pass(15, alerts, Alerts.Duty.NONE);
        assertThat(sent).isEmpty();
    }

    @Test
    void aShortCaptchaOutageIsToldOnceAndItsEndSaysWhatIsLeftToDo() {
        kafka.store(new PastTrouble(Trouble.Kind.CAPTCHA_BROKEN, "Every post to contact is kept as spam.").put());
        pass(120, alerts, Alerts.Duty.ALL);
        assertThat(said()).containsExactly("captcha_broken", "captcha_broken is over");
        assertThat(sent.get(0).text(CONFIG)).contains("only a short time: Every post to contact");
        assertThat(sent.get(1).text(CONFIG)).contains("release the real ones");
        assertThat(kafka.all(PastTrouble.TYPE)).isEmpty();
    }

    @Test
    void aLongCaptchaOutageIsNotToldAgainWhenItEnds() {
        troubles.add(new Trouble(Trouble.Kind.CAPTCHA_BROKEN, "Every post to contact is kept as spam."));
        pass(120, alerts, Alerts.Duty.ALL);
        kafka.store(
                new PastTrouble(Trouble.Kind.CAPTCHA_BROKEN, troubles.remove(0).text()).put());
        pass(120, alerts, Alerts.Duty.ALL);
        assertThat(said()).containsExactly("captcha_broken", "captcha_broken is over");
    }

    @Test
    void aSecondFormWithTheSameTroubleIsNews() {
        troubles.add(new Trouble(Trouble.Kind.CAPTCHA_BROKEN, "First form."));
        pass(120, alerts, Alerts.Duty.ALL);
        troubles.add(new Trouble(Trouble.Kind.CAPTCHA_BROKEN, "Second form."));
        pass(120, newProcess(), Alerts.Duty.ALL);
        assertThat(sent)
                .extracting(Alert::details)
                .containsExactly(List.of("First form."), List.of("First form.", "Second form."));
    }

    @Test
    void anAlertNamesTheRelayWithoutQuotingItAndASecondRelayIsNews() {
        troubles.add(new Trouble(Trouble.Kind.RELAY_PAUSED, "The relay bakery: 550 kit@visitor.example", "bakery"));
        pass(120, alerts, Alerts.Duty.ALL);
        troubles.add(new Trouble(Trouble.Kind.RELAY_PAUSED, "The relay: 421 closing"));
        pass(120, alerts, Alerts.Duty.ALL);

        assertThat(sent)
                .extracting(Alert::details)
                .containsExactly(
                        List.of("It concerns the relay bakery."),
                        List.of("It concerns the relay bakery.", "It concerns the relay under mail."));
    }

    @Test
    void eachFailingFormIsNewsButItsAnswersAreNeitherNewsNorQuoted() {
        troubles.add(new Trouble(Trouble.Kind.FORM_FAILING, "452 kit@visitor.example"));
        failing.add(new FailingDestination("bakery", Destination.OWNER, "", time.instant(), "452 kit@visitor.example"));
        pass(120, alerts, Alerts.Duty.ALL);
        failing.set(0, new FailingDestination("bakery", Destination.OWNER, "", time.instant(), "452 id 2"));
        pass(120, alerts, Alerts.Duty.ALL);
        failing.add(
                0,
                new FailingDestination("shop", Destination.webhook("crm"), "https://crm.example", time.instant(), ""));
        pass(120, newProcess(), Alerts.Duty.ALL);

        String bakery = "The form bakery cannot deliver its mail to the owner.";
        assertThat(sent)
                .extracting(Alert::details)
                .containsExactly(
                        List.of(bakery),
                        List.of("The form shop cannot deliver to webhook:crm at https://crm.example.", bakery));
    }

    @Test
    void oneAlertNamesAsManyFailingFormsAsAChatTakes() {
        troubles.add(new Trouble(Trouble.Kind.FORM_FAILING, ""));
        IntStream.range(0, 2000)
                .forEach(n ->
                        failing.add(new FailingDestination("form" + n, Destination.OWNER, "", time.instant(), "")));
        pass(15, alerts, Alerts.Duty.ALL);

        assertThat(sent).hasSize(1);
        assertThat(sent.get(0).details()).hasSize(2000);
        assertThat(sent.get(0).text(CONFIG))
                .contains("form19 ", "lists 1978 more", "formferry retry")
                .hasSizeLessThan(2000);
    }

    @Test
    void anEpisodeOfTheLastReleaseIsNotToldAgain() {
        String since = time.instant().toString();
        kafka.store(Episode.TYPE.putBytes(
                0, "relay_paused", """
                {"version": 1, "memo": {"since": "%s", "number": "1", "decidedAt": "%s", "cleared": "false", "told": "chat", "everTold": "chat"}}
                """.formatted(since, since).getBytes(UTF_8)));
        troubles.add(new Trouble(Trouble.Kind.RELAY_PAUSED, "The relay: 550 kit@visitor.example"));
        pass(120, alerts, Alerts.Duty.ALL);
        assertThat(sent).isEmpty();
    }

    @Test
    void aSlowStartIsNoOutageHoweverSoonTroublesAreTold() {
        Config impatient = Configs.of("{mail: {driver: inbox}, alerts: {to: ops@example.test, after: 1s}}");
        Alerts starting = new Alerts(
                () -> impatient,
                () -> false,
                kafka.newClients(),
                this::status,
                config -> Map.of("chat", sent::add),
                time);
        for (int second = 0; second < 15; second++) {
            starting.lookIfDue(Alerts.Duty.KAFKA);
            time.advance(Duration.ofSeconds(1));
        }
        assertThat(sent).isEmpty();
    }

    private Alerts newProcess() {
        return new Alerts(
                () -> CONFIG,
                () -> kafkaIsUp,
                kafka.newClients(),
                this::status,
                config -> Map.of("chat", sent::add),
                time);
    }

    private Status status() {
        if (!statusCanBeRead) {
            throw new Problem("no leader");
        }
        return new Status(
                troubles.isEmpty(), "", 0, 0, 0, 0, 0, List.of(), List.copyOf(troubles), List.copyOf(failing), null);
    }

    private void pass(int minutes, Alerts process, Alerts.Duty duty) {
        for (int look = 0; look < minutes * 2; look++) {
            process.lookIfDue(duty);
            time.advance(Duration.ofSeconds(30));
        }
    }

    private List<String> said() {
        return sent.stream()
                .map(alert -> alert.kind() + (alert.cleared() ? " is over" : ""))
                .toList();
    }
}
