package dev.formferry.worker.mail;

import dev.formferry.model.records.History;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.engine.Turn;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.drivers.Drivers;
import dev.formferry.worker.mail.drivers.Parcel;
import dev.formferry.worker.mail.drivers.RelayResponse;
import dev.formferry.worker.mail.drivers.TrialCost;
import dev.formferry.worker.mail.rendering.MimeEncoder;
import java.time.Duration;
import java.util.Optional;

/** One sending thread's line to one relay. */
final class RelayLine implements AutoCloseable {
    private static final Duration REST = Duration.ofSeconds(10);

    final Relay relay;

    private final Composer composer;
    private final Blaming blaming;
    private final Drivers driver;
    private final Stopwatch resting;

    RelayLine(Relay relay, Composer composer, Blaming blaming, TimeSource time) {
        this.relay = relay;
        this.composer = composer;
        this.blaming = blaming;
        this.driver = new Drivers(relay.access());
        this.resting = time.overdueStopwatch();
    }

    Turn requestTurn(boolean sentBack) {
        Duration rest = REST.minus(resting.elapsed());
        return rest.toNanos() > 0 && relay.access().hasOpenConnections() ? new Turn(rest) : relay.requestTurn(sentBack);
    }

    /** Sends the mail. If its files keep it from being sent, sends it again without them. */
    Verdict send(Parcel parcel, MailRoute route, Delivery delivery) {
        History history = delivery.soFar().history();
        Optional<String> dropFiles;
        try {
            RelayResponse response = driver.send(parcel);
            dropFiles = parcel.mail().attachments().isEmpty()
                    ? Optional.empty()
                    : FailurePolicy.reasonToDropFiles(response, history);
            if (dropFiles.isEmpty()) {
                return settle(response, route, delivery);
            }
        } catch (MimeEncoder.ContentFailure failure) {
            dropFiles = FailurePolicy.reasonToDropFiles(failure, history);
            if (dropFiles.isEmpty()) {
                return Verdict.retry("an uploaded file cannot be read: " + failure.getMessage());
            }
        }
        Verdict verdict = settle(driver.send(composer.withoutFiles(parcel, dropFiles.get())), route, delivery);
        return verdict.is(Verdict.Kind.SENT)
                ? Verdict.sent(verdict.answer() + "; without its files, because " + dropFiles.get(), verdict.reached())
                : verdict;
    }

    private Verdict settle(RelayResponse response, MailRoute route, Delivery delivery) {
        TrialCost cost = driver.takeCost();
        if (response instanceof RelayResponse.Unreachable unreachable
                && relay.access().hasOpenConnections()) {
            // The relay takes no more connections. The open ones do the work, or find out that it is gone.
            resting.restart();
            relay.giveBackTurn();
            return Verdict.waitInQueue(unreachable.reason());
        }
        return blaming.settle(relay, response, cost, route, delivery);
    }

    void idle() {
        driver.idle();
    }

    @Override
    public void close() {
        driver.close();
    }
}
