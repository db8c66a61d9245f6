package dev.formferry.ingest.spam;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.Posts;
import dev.formferry.ingest.TestIngest;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Field;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.testing.SettableTime;
import dev.formferry.storage.testing.MockKafka;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SpamSignsTest {

    private static final String RANDOM = "QhTzWkLpXaRvNe";

    private static final String OTHER = "xKpWqZmRtYvBnLcJdHsGfA";

    static Stream<Arguments> spam() {
        return Stream.of(
                Arguments.of(Doubt.FORUM_MARKUP, fields("message", "[url=https://a.example]watches[/url]")),
                Arguments.of(Doubt.FORUM_MARKUP, fields("text", "Смотрите [URL=\"http://a.example/1\"]здесь[/URL]")),
                Arguments.of(Doubt.FORUM_MARKUP, fields("message", "Best [url]https://a.example[/url]")),
                Arguments.of(Doubt.FORUM_MARKUP, fields("message", "[url=https://a.example][b]bags[/b][/url]")),
                Arguments.of(
                        Doubt.FORUM_MARKUP, fields("message", "Buy <a href=https://a.example/tag/1.html>bags</a> now")),
                Arguments.of(Doubt.RANDOM_LETTERS, fields("name", RANDOM, "message", OTHER)),
                Arguments.of(Doubt.RANDOM_LETTERS, fields("email", "a@example.com", "message", OTHER)),
                Arguments.of(Doubt.RANDOM_LETTERS, fields("name", RANDOM, "message", "8374650192")),
                Arguments.of(
                        Doubt.RANDOM_LETTERS,
                        fields("name", RANDOM, "message", OTHER, "consent", "I agree to the terms")),
                Arguments.of(
                        Doubt.RANDOM_LETTERS, fields("f1", RANDOM, "f2", OTHER, "f3", "bNqXwZrTkM", "f4", "Sales")),
                Arguments.of(Doubt.ADVERT_AS_NAME, fields("name", "You have won, claim it at https://a.example/x")),
                Arguments.of(
                        Doubt.DISGUISED_WORDS,
                        fields("message", "D\u043e y\u043eu kn\u043ew th\u0430t w\u0435 send letters?")));
    }

    @ParameterizedTest
    @MethodSource("spam")
    void eachSignIsFound(Doubt doubt, List<Field> fields) {
        assertThat(SpamSigns.in(fields)).contains(doubt);
    }

    static Stream<List<Field>> real() {
        return Stream.of(
                fields("message", "Like https://a.example/1, https://a.example/2 or [this](https://b.example/3)?"),
                fields("message", "Why is `[url=https://a.example]x[/url]` not shown as a link?"),
                fields("message", "Does your editor take BBCode, as in [url=https://a.example]x[/url]?"),
                fields("message", "What does [url] mean in the template, and [link] in https://a.example?"),
                fields("message", "<a href=\"https://a.example\">Home</a> is not blue"),
                fields("message", "The minifier writes <li><a href=https://a.example>Home</a></li>"),
                fields("name", "Zbigniew Szczęsny", "order", "QX7K2M9P", "message", "Where is it?"),
                fields("name", "LaToyaMcDonald", "message", "getElementsByTagName"),
                fields("name", "DeShawnMcCoy", "message", "iPhoneProMax"),
                fields("name", "JoJoMcFly", "email", "jo@example.com"),
                fields("name", "Krzysztof", "message", "sdfgsdfgsdfg"),
                fields("name", "Ann Lee", "message", OTHER),
                fields("username", RANDOM, "email", "a@example.com"),
                fields("name", "xXxDarkLordxXx", "password", OTHER),
                fields("name", RANDOM, "key", OTHER, "message", "", "problem", "My licence key is refused"),
                fields("name", "Ann Lee | Harbour Design Studio | https://ann.example"),
                fields("message", "What is wrong with this HTML? <a href=https://a.example>Home</a>"),
                fields("message", "Is BBCode allowed?", "sample", "[url=https://a.example]x[/url]"),
                fields("name", RANDOM, "key", OTHER, "message", "My licence key is refused"),
                fields("name", RANDOM, "key", OTHER, "problem", "キーが使えません"),
                fields("email", "a@example.com", "voucher", RANDOM),
                fields("email", "a@example.com", "voucher", RANDOM, "video", OTHER, "_token", OTHER),
                fields("name", "Ann Lee (https://ann.example)", "message", "Hello"),
                fields("name", "Ольга", "message", "Здpaвcтвуйтe, xoчу зaкaзaть cтoлик нa пятницу"),
                fields("message", "CafГ© crГЁme, thГ© glacГ©, pГўtГ© et gГўteau Г©clair"),
                fields("message", "The gap is 5μm, 7μm, 9μm or 11μm, and ΔT is 2kΩ"),
                fields("name", "محمد", "message", "مرحبا، أريد حجز طاولة"));
    }

    @ParameterizedTest
    @MethodSource("real")
    void whatPeopleWriteHasNone(List<Field> fields) {
        assertThat(SpamSigns.in(fields)).isEmpty();
    }

    @Test
    void mostPostsOfRandomLettersAreFound() {
        Random random = new Random(1);
        Supplier<String> letters = () -> random.ints(10 + random.nextInt(15), 0, 52)
                .mapToObj(n -> Character.toString(n < 26 ? 'a' + n : 'A' + n - 26))
                .collect(joining());

        assertThat(Stream.generate(
                                () -> fields("name", letters.get(), "email", "a@example.com", "message", letters.get()))
                        .limit(1000)
                        .filter(post -> SpamSigns.in(post).isPresent())
                        .count())
                .isGreaterThan(880);
    }

    @ParameterizedTest
    @CsvSource({"'',true", "'spam-filter: false',false", "'auth: token',false"})
    void theSignsAreOffWithTheFilterAndOnFormsWithAToken(String setting, boolean held) throws Exception {
        SettableTime time = new SettableTime();
        Config config = Posts.config("contact: {to: a@example.com, " + setting + "}");
        try (TestIngest ingest = new TestIngest(() -> config, new MockKafka(time), time)) {
            assertThat(ingest.accepted("contact", "name", RANDOM, "message", OTHER)
                            .spam())
                    .isEqualTo(held ? Doubt.RANDOM_LETTERS.reason() : null);
        }
    }

    private static List<Field> fields(String... pairs) {
        return IntStream.range(0, pairs.length / 2)
                .mapToObj(i -> Field.of(pairs[2 * i], pairs[2 * i + 1]))
                .toList();
    }
}
