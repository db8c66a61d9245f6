package dev.formferry.ingest.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.testing.SettableTime;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.Test;

class BodyBudgetTest {
    private final BodyBudget budget = new BodyBudget(new SettableTime());

    @Test
    void oneClientsLargeBodiesLeaveRoomForOthersAndAreCountedOnlyWhileTheyLast() throws UnknownHostException {
        List<BodyBudget.Share> greedy = spool("2001:db8::1", 32);

        assertRefused(Reason.RATE_LIMIT, () -> spool("2001:db8::2", 1));
        assertThat(spool("192.0.2.1", 1)).hasSize(1);

        greedy.get(0).close();
        greedy.get(0).close();
        spool("2001:db8::1", 1);
        assertRefused(Reason.RATE_LIMIT, () -> spool("2001:db8::1", 1));
    }

    @Test
    void manyClientsTogetherAreToldThatWeAreBusy() throws UnknownHostException {
        for (int client = 0; client < 6; client++) {
            spool("192.0.2." + client, 32);
        }
        assertRefused(Reason.BUSY, () -> spool("192.0.2.99", 1));
    }

    @Test
    void aFormThatIsFloodedLeavesRoomForOthersAndKeepsItsUploads() throws UnknownHostException {
        List<BodyBudget.Share> flood = new ArrayList<>();
        for (int client = 0; client < 6; client++) {
            flood.addAll(spool("192.0.2." + client, 32));
        }

        assertThat(spool("quiet", "192.0.2.99", 32)).hasSize(32);
        assertThat(spool("third", "192.0.2.98", 8)).hasSize(8);
        assertThatCode(() -> flood.forEach(upload -> upload.received(1000))).doesNotThrowAnyException();
    }

    @Test
    void soDoesOneWhoseBodiesStall() throws UnknownHostException {
        for (int body = 0; body < 750; body++) {
            budget.open("flooded", InetAddress.getByName("192.0.2." + body % 2));
        }

        assertRefused(Reason.BUSY, () -> budget.open("flooded", InetAddress.getByName("192.0.2.99")));
        assertThat(spool("quiet", "192.0.2.99", 1)).hasSize(1);
    }

    @Test
    void aServerThatPostsForSeveralFormsIsStoppedOnlyAtTheFloodedOne() throws UnknownHostException {
        spool("192.0.2.1", 32);

        assertThat(spool("quiet", "192.0.2.1", 8)).hasSize(8);
        assertRefused(Reason.RATE_LIMIT, () -> spool("quiet", "192.0.2.1", 1));
    }

    @Test
    void aFormsLineForParsingHoldsUpNoOtherForm() throws InterruptedException {
        FairGate.Permit first = budget.parse("flooded", 2 << 20);
        Thread second = new Thread(() -> budget.parse("flooded", 2 << 20).close());
        second.start();
        await().until(() -> second.getState() == Thread.State.TIMED_WAITING);

        budget.parse("quiet", 1 << 20).close();

        assertThat(second.isAlive()).isTrue();
        first.close();
        second.join();
    }

    @Test
    void bytesAreBoundedTooButOneUploadMayBeAsLargeAsItsFormAllows() throws UnknownHostException {
        spool("192.0.2.1", 1).get(0).received(600 << 20);

        assertRefused(Reason.RATE_LIMIT, () -> spool("192.0.2.1", 1));
        assertRefused(Reason.BUSY, () -> spool("192.0.2.2", 1).get(0).received(500 << 20));
        assertThatCode(() -> spool("quiet", "192.0.2.2", 1).get(0).received(500 << 20))
                .doesNotThrowAnyException();
    }

    private List<BodyBudget.Share> spool(String client, int bodies) throws UnknownHostException {
        return spool("flooded", client, bodies);
    }

    private List<BodyBudget.Share> spool(String form, String client, int bodies) throws UnknownHostException {
        InetAddress address = InetAddress.getByName(client);
        List<BodyBudget.Share> shares =
                Stream.generate(() -> budget.open(form, address)).limit(bodies).toList();
        shares.forEach(BodyBudget.Share::spool);
        return shares;
    }

    private static void assertRefused(Reason reason, ThrowableAssert.ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.reason()).isEqualTo(reason));
    }
}
