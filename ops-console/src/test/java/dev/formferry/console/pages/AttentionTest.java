package dev.formferry.console.pages;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.testing.Configs;
import dev.formferry.operations.status.FailingDestination;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.storage.troubles.RefusedBrowser;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AttentionTest {
    private static final Instant NOW = Instant.parse("2030-01-10T12:00:00Z");
    private static final Config CONFIG = Configs.of("""
    mail: {driver: inbox}
    forms:
      bakery: {to: a@example.com, origins: [https://bakery.example]}
      shop: {to: a@example.com, origins: [https://shop.example]}""");

    private final Attention attention =
            new Attention(new InForce(CONFIG, Map.of("shop", 1), Map.of(), Map.of(), Map.of(), true), NOW);

    @Test
    void aShortWaitAndAFewRefusalsAreNotListed() {
        attention.behind(Map.of("bakery", NOW.minusSeconds(200)));
        attention.refusing(browsers(4), Stream.of(strangers("bakery", 0, "https://new.example", 4)));

        assertThat(attention.listing(null)).isEmpty();
    }

    @Test
    void aFormIsListedOnceWithEachOfItsConcerns() {
        attention.failing(List.of(new FailingDestination("bakery", Destination.OWNER, "", NOW, "452 Full")));
        attention.refusing(
                browsers(5),
                Stream.of(
                        strangers("bakery", 0, "https://www.bakery.example", 5),
                        strangers("bakery", 0, "https://new.example", 2),
                        strangers("bakery", 3, "https://new.example", 3)));
        attention.behind(Map.of("bakery", NOW.minusSeconds(7200)));

        assertThat(forms())
                .singleElement()
                .satisfies(form -> assertThat(form.concerns())
                        .extracting(Attention.Concern::text)
                        .containsExactly(
                                "It cannot deliver its mail to the owner. An attempt ended with: 452 Full",
                                "It refuses its visitors from https://www.bakery.example.",
                                "It has refused several visitors from https://new.example, which is not among its origins.",
                                "Its oldest queued submission was posted 2 h ago."));
    }

    @Test
    void aSiteIsNotListedOnceItIsAllowedOrIfAnEarlierFormRefusedIt() {
        attention.refusing(
                Stream.empty(),
                Stream.of(
                        strangers("bakery", 0, "https://bakery.example", 5),
                        strangers("bakery", 7, "https://last-week.example", 5),
                        strangers("shop", 0, "https://new.example", 5),
                        strangers("deleted", 0, "https://new.example", 5)));

        assertThat(attention.listing(null)).isEmpty();
    }

    @Test
    void anEarlierFormsBacklogIsNotLaidAtItsSuccessorsDoor() {
        attention.behind(Map.of("shop", NOW.minusSeconds(7200), "shop~1", NOW.minusSeconds(3600)));

        assertThat(forms()).extracting(Attention.Form::name).containsExactly("shop~0", "shop");
    }

    @Test
    void ofManyFormsTheFailingAndTheFurthestBehindAreShown() {
        attention.failing(List.of(new FailingDestination("bakery", Destination.OWNER, "", NOW, "")));
        attention.behind(
                IntStream.range(0, 2000).boxed().collect(toMap(n -> "form" + n, n -> NOW.minusSeconds(600 + n))));

        assertThat(forms()).extracting(Attention.Form::name).hasSize(10).startsWith("bakery", "form1999");
        assertThat(attention.listing(null).orElseThrow().more()).isEqualTo("1,991 more forms");
    }

    private List<Attention.Form> forms() {
        return attention.listing(null).orElseThrow().forms();
    }

    private static Stream<RefusedBrowser> browsers(int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> new RefusedBrowser(
                        "bakery", "A cause.", "b" + n, "", NOW, false, "https://www.bakery.example"));
    }

    private static RefusalCount strangers(String form, int daysAgo, String site, int browsers) {
        return new RefusalCount(
                form,
                RefusalCount.dayOf(NOW).minusDays(daysAgo),
                List.of(),
                List.of(),
                Collections.nCopies(browsers, site));
    }
}
