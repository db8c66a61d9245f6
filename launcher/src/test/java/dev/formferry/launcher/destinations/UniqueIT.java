package dev.formferry.launcher.destinations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.runtime.Node;
import dev.formferry.launcher.support.FreePorts;
import dev.formferry.launcher.support.Site;
import dev.formferry.launcher.support.Stack;
import dev.formferry.storage.records.Topic;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class UniqueIT {
    @AutoClose
    final Stack stack = new Stack().forms("""
            list: {store-only: true, rate-limit: none, uploads: true, fields: {email: required|email|unique, nick: "unique|max:9"}}
            other: {store-only: true, rate-limit: none, fields: {email: unique}}
            plain: {store-only: true}
            """);

    private final Site site = stack.site;

    @Test
    void ofManyWhoRaceAtTwoProcessesExactlyOneWins() {
        Site second = new Site(FreePorts.next());
        stack.ingest(site);
        stack.ingest(second);
        for (int round = 0; round < 20; round++) {
            String address = "racer" + round + "@visitor.example";
            AtomicInteger turn = new AtomicInteger();
            List<Integer> statuses = Stack.inParallel(
                    6,
                    6,
                    () -> signUp(turn.incrementAndGet() % 2 == 0 ? site : second, "email=" + address)
                            .status());
            assertThat(statuses).containsExactlyInAnyOrder(200, 422, 422, 422, 422, 422);
        }
        assertThat(stack.submissions()).hasSize(20);
    }

    @Test
    void aValueStaysTakenAcrossRestartsInAnyLetterCaseUntilItIsErased() {
        Node first = stack.ingest(site);
        String id = signUp(site, "email=Sam@Visitor.example&nick=Sam").id();
        first.close();
        stack.ingest(site);

        assertThat(signUp(site, "email=sam@visitor.EXAMPLE")
                        .expect(422)
                        .json()
                        .at("/errors/0")
                        .toString())
                .isEqualTo(
                        "{\"field\":\"email\",\"code\":\"UNIQUE\",\"message\":\"This email has already been used.\"}");
        signUp(site, "email=kim@visitor.example&nick=sam").expect(200);
        site.submit("other", "email=sam@visitor.example");

        stack.console("console").call("DELETE", "/api/submissions/" + id).expect(204);
        signUp(site, "email=sam@visitor.example&nick=Sam").expect(200);
    }

    @Test
    void aPostThatFailsUsesUpNoValue() {
        stack.write("uploads", "a file where the folder should be");
        stack.ingest(site);
        signUp(site, "email=first@visitor.example&nick=taken").expect(200);

        signUp(site, "email=a@visitor.example&nick=much-too-long").expect(422);
        signUp(site, "email=a@visitor.example&nick=taken").expect(422);
        signUp(site, "email=a@visitor.example&_gotcha=bot").expect(200);
        site.post(
                        "/f/list",
                        "--x\r\nContent-Disposition: form-data; name=email\r\n\r\na@visitor.example\r\n--x\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\nx\r\n--x--",
                        "Content-Type",
                        "multipart/form-data; boundary=x")
                .expect(503);

        signUp(site, "email=a@visitor.example").expect(200);
    }

    @Test
    void aRepeatUnderItsKeyIsNotItsOwnRivalAndOtherFormsPayNothing() {
        Site second = new Site(FreePorts.next());
        stack.ingest(site);
        stack.ingest(second);
        site.submit("plain");
        assertThat(stack.records(Topic.CLAIMS)).isEmpty();

        assertThat(Stream.of(site, second)
                        .map(at -> at.post("/f/list", "email=a@visitor.example", "Idempotency-Key", "k")
                                .id())
                        .distinct())
                .hasSize(1);
    }

    private static Site.Reply signUp(Site at, String body) {
        return at.post("/f/list", body + "&probe=" + UUID.randomUUID());
    }
}
