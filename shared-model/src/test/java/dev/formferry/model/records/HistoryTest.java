package dev.formferry.model.records;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
    550 No such user (for a@example.com)                     | a@example.com
    550 No (for a@example.com); 452 Full (for b@example.com) | a@example.com b@example.com
    bounced: 5.1.1 (for a@example.com, b@example.com)        | a@example.com b@example.com
    HTTP 410 Gone (for good) (for https://crm.example:8443)  | https://crm.example:8443
    https://crm.example cannot be reached                    | https://crm.example
    554 Spam, see https://relay.example/why                  | ''
    """)
    void aFailureSaysWhomItConcerns(String answer, String whom) {
        History history = History.NONE.after(new History.Attempt(Instant.EPOCH, State.DEAD, answer), List.of());

        assertThat(String.join(" ", history.lastConcerned())).isEqualTo(whom);
    }
}
