package dev.formferry.ingest.publishing;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.testing.SettableTime;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StickyPartitionerTest {
    private final SettableTime time = new SettableTime();
    private final StickyPartitioner partitioner = new StickyPartitioner(time);

    @Test
    void aFloodFillsThePartitionsInLongRunsOfEqualLength() {
        List<Integer> chosen =
                Stream.generate(() -> partitioner.next(12)).limit(12 * 256).toList();

        assertThat(chosen.subList(0, 256)).containsOnly(chosen.get(0));
        assertThat(chosen.stream()
                        .collect(groupingBy(partition -> partition, counting()))
                        .values())
                .hasSize(12)
                .containsOnly(256L);
    }

    @Test
    void postsThatComeOneByOneTakeThePartitionsInTurn() {
        int first = partitioner.next(12);
        time.advance(Duration.ofMillis(100));

        assertThat(partitioner.next(12)).isEqualTo((first + 1) % 12);
    }
}
