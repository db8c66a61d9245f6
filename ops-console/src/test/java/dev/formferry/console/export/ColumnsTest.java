package dev.formferry.console.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.index.TestIndex;
import dev.formferry.model.records.Field;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ColumnsTest {
    @Test
    void postsWithAThousandFieldsPushOutNobodyElses() {
        Columns columns = new Columns();
        for (int post = 0; post < 50; post++) {
            String prefix = "junk" + post + "-";
            columns.count(TestIndex.submission(
                    post,
                    "contact",
                    IntStream.range(0, 999)
                            .mapToObj(n -> Field.of(prefix + n, "x"))
                            .toArray(Field[]::new)));
            if (post == 3) {
                columns.count(TestIndex.submission(
                        post, "contact", Field.of("name", "Zoë"), Field.of("email", "z@example.com")));
            }
        }
        assertThat(columns.chosen(List.of())).hasSize(1000).containsSequence("name", "email");
    }

    @Test
    void aNewPostMovesNoColumnAndABoxStandsWhereThePageHasIt() {
        assertThat(columnsOf("name message", "name vegan message")).containsExactly("name", "vegan", "message");
        assertThat(columnsOf("name vegan message", "name message")).containsExactly("name", "vegan", "message");
        assertThat(columnsOf("message name", "name message", "name vegan message"))
                .containsExactly("name", "vegan", "message");
    }

    private static Set<String> columnsOf(String... newestFirst) {
        Columns columns = new Columns();
        for (String names : newestFirst) {
            columns.count(TestIndex.submission(
                    0,
                    "contact",
                    Stream.of(names.split(" ")).map(name -> Field.of(name, "x")).toArray(Field[]::new)));
        }
        return columns.chosen(List.of());
    }
}
