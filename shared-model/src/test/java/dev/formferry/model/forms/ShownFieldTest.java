package dev.formferry.model.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.testing.Configs;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShownFieldTest {
    private static final FormSettings FORM = Configs.of("""
            mail: {driver: inbox}
            forms:
              booking:
                to: a@example.com
                time-zone: Europe/Berlin
                fields:
                  news: boolean
                  terms: accepted
                  lights: in:on,off
                  floors: array
                  when: date
                  days.*: date
                  british: date_format:d/m/Y
                  at: date_format:H:i
                  birthday: date_format:d.m.
                labels: {rooms.hall: 'Hall, stairs', terms.1: Agreed}
            """).forms().get("booking");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            en | rooms    | hall;Loft                 | Hall, stairs;Loft
            en | rooms    | ;Loft                     | Loft
            en | any      | on                        | Yes
            en | any      | 0;1                       | Yes
            en | any      | true;false                | Yes
            en | any      | false                     | No
            en | any      | 1                         | 1
            en | any      | ON                        | ON
            en | floors   | 0;1                       | 0;1
            en | lights   | on                        | on
            en | news     | 0                         | No
            de | news     | 1                         | Ja
            de | news     | ''                        | Nein
            en | terms    | 1                         | Agreed
            en | any      | 2031-03-09                | 2031-03-09
            en | when     | 2031-03-09                | March 9, 2031
            en | when     | 1500-03-09                | March 9, 1500
            de | when     | 2031-03-09T14:30          | 9. März 2031 um 14:30
            de | when     | 2031-03-30T02:30:15       | 30. März 2031 um 02:30:15
            de | when     | 2031-07-09T23:30:00Z      | 10. Juli 2031 um 01:30 MESZ
            ja | when     | 2031-03                   | 2031年3月
            de | when     | 03/09/2031                | 03/09/2031
            en | when     | soon                      | soon
            fr | days     | 2031-03-09;2031-03-10     | 9 mars 2031;10 mars 2031
            en | british  | 03/09/2031                | September 3, 2031
            en | at       | 14:30                     | 2:30 PM
            de | birthday | 29.02.                    | 29. Februar
            """)
    void aValueReadsAsItsOwnerWouldWriteIt(String language, String name, String posted, String shown) {
        Field field = new Field(name, List.of(posted.split(";", -1)), posted.contains(";"));

        assertThat(ShownField.of(field, FORM.in(new Language(language))).lines())
                .containsExactly(shown.split(";"));
    }

    @Test
    void aBoxThatWasNotSentIsANoAndEmptyFieldsShareALine() {
        List<ShownField> answers =
                ShownField.all(List.of(Field.of("phone", ""), Field.of("terms", "on"), Field.of("fax", "")), FORM);

        assertThat(answers)
                .extracting(ShownField::name, ShownField::text)
                .containsExactly(tuple("phone", ""), tuple("terms", "Yes"), tuple("fax", ""), tuple("news", "No"));
        assertThat(ShownField.lineOfTheEmpty(answers, Language.ENGLISH)).isEqualTo("Left empty: Phone, Fax");
    }
}
