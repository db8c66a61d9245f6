package dev.formferry.console.index;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.notes.Note;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SearchTest {
    @TempDir
    Path folder;

    @AutoClose
    private TestIndex index;

    @BeforeEach
    void open() {
        index = new TestIndex(folder);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            020 7946 0123                    | 02079460123
            020 7946 0123                    | 0123
            02079460123                      | 460123
            02079460123                      | 020 7946 0123
            020 7946 0123                    | +44 20 7946 0123
            020 7946 0123                    | 0044 20 7946 0123
            020 7946 0123                    | 442079460123
            +44 (0)20 7946 0123              | 020-7946-0123
            +442079460123                    | (020) 7946 0123
            (202) 555-0143                   | +1 202 555 0143
            +1.202.555.0143                  | 2025550143
            030/23125 - 123                  | +49 30 23125123
            06 39 98 12 34                   | +33639981234
            ０３－１２３４－５６７８            | 0312345678
            Ring 020 7946 0123 after 5       | robin 02079460123
            020 7946 0999 / 020 7946 0123    | 02079460123
            Order 4711 of 2031               | 2031 4711
            020 7946 0123                    | 020 7946
            """)
    void aCallerIsFoundByAnySpellingOfTheirNumber(String stored, String typed) {
        Submission caller = index.add(TestIndex.submission(
                0, "contact", Field.of("name", "Robin"), Field.of("phone", stored), Field.of("guests", "2")));
        index.add(TestIndex.submission(1, "contact", Field.of("name", "Robin"), Field.of("phone", "0161 496 0124")));

        assertThat(found(typed)).containsExactly(caller.id());
    }

    @Test
    void aNoteIsFoundUntilItIsDeletedAndNoWordOfItOutlivesAnErasure() throws IOException {
        Submission post = TestIndex.submission(0, "contact", Field.of("name", "Robin"));
        Note early = new Note(TestIndex.NOW, "admin", "Wants zucchini");
        Note late = new Note(TestIndex.NOW, "admin", "Mobile 07700 900123, xylophone");
        index.apply(Note.TYPE.put(early.keyOn(post.id()), early));
        index.add(post);
        index.apply(Note.TYPE.put(late.keyOn(post.id()), late));

        assertThat(Stream.of("robin zucchini", "07700900123").map(this::found)).containsOnly(List.of(post.id()));

        index.apply(Note.TYPE.remove(early.keyOn(post.id())));
        assertThat(found("zucchini")).isEmpty();
        assertThat(found("xylophone")).containsExactly(post.id());

        index.erase(post);
        index.apply(Note.TYPE.remove(late.keyOn(post.id())));
        assertThat(Files.readString(folder.resolve("console.db"), ISO_8859_1))
                .doesNotContain("zucchini", "xylophone", "32100900770");
    }

    private List<String> found(String typed) {
        return index.submissions.page(Filter.text(typed), Long.MAX_VALUE, 9).stream()
                .map(Indexed::id)
                .toList();
    }
}
