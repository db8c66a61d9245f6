package dev.formferry.ingest.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.forms.RowCleaner;
import dev.formferry.model.records.Field;
import dev.formferry.model.testing.Configs;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ImportedRowsTest {
    private static final FormSettings FORM = Configs.of(
                    "mail: {driver: inbox}\nforms: {old: {to: a@example.com, fields: {age: required}}}")
            .forms()
            .get("old");

    @Test
    void aRowIsCleanedLikeAPostWhateverTheRulesSayToday() {
        RowCleaner.Cleaned row = new ImportedRows()
                .clean(
                        List.of(
                                Field.of("email", "asa@example.com"),
                                Field.of("_subject", "Hello"),
                                Field.of("message", "Two\r\nlines")),
                        FORM);

        assertThat(row)
                .isEqualTo(new RowCleaner.Cleaned(
                        List.of(Field.of("email", "asa@example.com"), Field.of("message", "Two\nlines")),
                        Optional.of("Hello"),
                        Optional.of("asa@example.com")));
    }

    @Test
    void aRowThatNoPostCouldHoldSaysWhy() {
        assertThatThrownBy(() -> new ImportedRows().clean(List.of(Field.of("message", "x".repeat(300_000))), FORM))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("KiB");
    }
}
