package dev.formferry.console.learning;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Field;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.LearnedFilter;
import dev.formferry.model.spam.SpamModel;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainerTest {
    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({
        "'cheap backlinks casino ranking bitcoin', 'table booking quote delivery opening', 'hello please your we the for site today', ' '",
        "'казино ставки выигрыш продвижение кредит', 'столик заказ доставка вопрос встреча', 'привет ваш мы для сайт сегодня и на', ' '",
        "'赌场 优惠 发票 贷款 中奖', '预订 咨询 送货 营业 会议', '你好 请 我们 的 网站 今天 和 在', ''"
    })
    void itLearnsInAnyScriptAndOpensFromItsRecord(String spam, String real, String common, String space) {
        SpamModel trained = Trainer.train(texts(spam, common, space, 60), texts(real, common, space, 200))
                .orElseThrow();
        SpamModel model = LearnedFilter.in(new LearnedFilter(List.of(), Optional.of(trained)).trainedOn("marks"))
                .model()
                .orElseThrow();
        assertThat(texts(spam, common, space, 200).stream().filter(model::doubts))
                .hasSizeGreaterThan(180);
        assertThat(texts(real, common, space, 200).stream().filter(model::doubts))
                .hasSizeLessThan(4);
        assertThat(model.doubts(Features.of(List.of(), null))).isFalse();
    }

    @Test
    void withTooFewMarksOfEitherKindItIsSilent() {
        assertThat(Trainer.train(
                        texts("casino", "a b", " ", 500), texts("table", "a b", " ", Trainer.FEWEST_MARKS - 1)))
                .isEmpty();
    }

    @Test
    void marksThatSayNothingHoldLittle() {
        String words = "one two three four five six seven eight nine ten";
        SpamModel model = Trainer.train(texts(words, words, " ", 300), texts(words, words, " ", 300))
                .orElseThrow();
        assertThat(texts(words, words, " ", 1000).stream().filter(model::doubts))
                .hasSizeLessThan(15);
    }

    /** Stored models are only as good as this stays. */
    @Test
    void theFeaturesAreThoseOfVersionOne() {
        assertThat(Features.of(List.of(Field.of("a", "Ａ7")), null)).containsExactly(5369, 6024, 39221);
    }

    private List<int[]> texts(String own, String common, String space, int count) {
        return Stream.generate(() -> IntStream.range(0, 9)
                        .mapToObj(n -> (n % 3 == 0 ? own : common).split(" ", -1))
                        .map(words -> words[random.nextInt(words.length)])
                        .collect(joining(space)))
                .limit(count)
                .map(text -> Features.of(List.of(Field.of("message", text)), null))
                .toList();
    }
}
