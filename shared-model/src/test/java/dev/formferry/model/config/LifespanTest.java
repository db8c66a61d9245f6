package dev.formferry.model.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.testing.Configs;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class LifespanTest {
    private static final Instant NOW = Instant.parse("2030-03-31T12:00:00Z");

    @ParameterizedTest
    @CsvSource({
        "30s,30s,2030-03-31T11:59:30Z",
        "6 minutes,6min,2030-03-31T11:54:00Z",
        "12h,12h,2030-03-31T00:00:00Z",
        "30 Days,30d,2030-03-01T12:00:00Z",
        "2w,2w,2030-03-17T12:00:00Z",
        "1mo,1mo,2030-02-28T12:00:00Z",
        "6 months,6mo,2029-09-30T12:00:00Z",
        "2y,2y,2028-03-31T12:00:00Z"
    })
    void eachUnitCountsBackFromNow(String typed, String written, Instant start) {
        Lifespan span = Lifespan.parse(typed);
        assertThat(span.startBefore(NOW)).isEqualTo(start);
        assertThat(span).hasToString(written).isEqualTo(Lifespan.parse(written));
    }

    @ParameterizedTest
    @ValueSource(strings = {"6m", "6M", "6 m"})
    void aBareMIsRefusedInTheFileWithBothMeanings(String typed) {
        assertThatThrownBy(() -> Configs.of(
                        "mail: {driver: inbox}\nforms: {jobs: {store-only: true, retention: " + typed + "}}"))
                .hasMessageContainingAll("forms.jobs.retention", "6mo", "6min");
    }

    @ParameterizedTest
    @ValueSource(strings = {"6", "0d", "6 moons", "-1y", "1.5y"})
    void whatIsNoDurationIsRefused(String typed) {
        assertThatThrownBy(() -> Lifespan.parse(typed)).hasMessageContainingAll(typed, "6mo");
    }

    @Test
    void aStoredFormWithABareMOpensErasesNothingAndCannotBeSavedAgain() {
        FormReader reader = new FormReader(Configs.of("mail: {driver: inbox}"), List.of());
        JsonNode stored = JsonMapper.shared().readTree("{\"store-only\": true, \"retention\": \"6m\"}");
        FormSettings form = reader.readStored("jobs", stored).form();
        assertThat(form.privacy().retention().startBefore(NOW)).isEqualTo(Instant.EPOCH);
        assertThat(new FormWriter(reader.file()).write(form)).isEqualTo(stored);
        assertThat(reader.read("jobs", stored).mistakes()).containsOnlyKeys("retention");
    }
}
