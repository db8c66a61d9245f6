package dev.formferry.console.activity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.TestInstallation;
import dev.formferry.console.changes.Bulk;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.index.Filter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class ActivityTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestInstallation here;

    private ActivityLog log;
    private Activities activities;

    @BeforeEach
    void install() {
        here = new TestInstallation(folder, "");
        here.file("""
                defaults: {to: a@example.com}
                clients: {bakery: {}, clinic: {}}
                forms: {orders: {client: bakery}, visits: {client: clinic}}""");
        log = here.one.get(ActivityLog.class);
        activities = here.another.get(Activities.class);
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("kim@example.com", null));
    }

    @AfterEach
    void logOut() {
        SecurityContextHolder.clearContext();
    }

    @Test
    void anErasureAcrossClientsShowsEachItsOwnCountAndNothingOfTheVisitor() {
        Stream.of("orders", "orders", "visits").forEach(form -> here.post(form, "robin@visitor.example"));

        here.one.get(Bulk.class).apply(Bulk.Action.ERASE, Filter.text("robin"), 3);

        assertThat(activities.page(Set.of("bakery"), "", 9).items())
                .containsExactly(new Activity(
                        here.time.instant(),
                        "kim@example.com",
                        Activity.Action.ERASE,
                        List.of("bakery"),
                        "orders",
                        "Erased 2 submissions."));
        assertThat(activities.page(null, "", 9).items()).hasSize(2).asString().doesNotContain("robin");
    }

    @Test
    void aChangedFormIsRecordedByTheNamesOfItsSettings() {
        ObjectNode settings = JsonMapper.shared().createObjectNode().put("client", "bakery");
        here.one.get(FormStore.class).create("jobs", settings);
        here.one.get(FormStore.class).save("jobs", settings.put("to", "private@example.com"), any -> true);

        assertThat(whatOf(Set.of("bakery"))).containsExactly("Changed the setting \"to\".", "Made the form.");
    }

    @Test
    void pagesComeNewestFirstWithoutGapOrRepeat() {
        IntStream.range(0, 7).forEach(n -> log.form("orders", "Step " + n));

        List<String> seen = new ArrayList<>();
        for (String after = ""; after != null; ) {
            Activities.Listing page = activities.page(null, after, 3);
            page.items().forEach(one -> seen.add(one.what().substring(5)));
            after = page.next();
        }

        assertThat(seen).containsExactly("6", "5", "4", "3", "2", "1", "0");
    }

    @Test
    void whatKafkaRefusesIsRecordedLater() {
        here.kafka.refusesWrites = true;
        log.login("bo@example.com", Set.of("bakery"));
        here.kafka.refusesWrites = false;
        log.flush();

        assertThat(whatOf(Set.of("bakery"))).containsExactly("Logged in.");
    }

    @Test
    void activityGoesWithItsClientOrAfterAYear() {
        log.form("orders", "Own");
        log.export(null, "Shared");

        activities.forget("bakery");
        assertThat(whatOf(Set.of("bakery"))).isEmpty();
        assertThat(whatOf(Set.of("clinic"))).containsExactly("Shared");

        here.time.advance(Duration.ofDays(367));
        log.form("visits", "New");
        activities.prune();
        assertThat(whatOf(null)).containsExactly("New");
    }

    private List<String> whatOf(Set<String> clients) {
        return activities.page(clients, "", 9).items().stream()
                .map(Activity::what)
                .toList();
    }
}
