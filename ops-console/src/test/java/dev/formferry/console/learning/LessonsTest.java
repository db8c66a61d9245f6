package dev.formferry.console.learning;

import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.index.TestIndex;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.records.Field;
import dev.formferry.model.spam.LearnedFilter;
import dev.formferry.model.spam.Sketch;
import dev.formferry.model.testing.Configs;
import dev.formferry.storage.records.RecordTypes;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LessonsTest {

    private static final String PITCH =
            "Our agency puts small firms on top of every search engine within thirty days, or you pay nothing at all";

    private static final FormSettings FORM = Configs.of("mail: {driver: inbox}\nforms: {a: {to: a@example.com}}")
            .forms()
            .get("a");

    @ParameterizedTest
    @ValueSource(
            strings = {
                PITCH,
                "Hi there! " + PITCH + ". Regards, Max",
                "OUR AGENCY puts local firms on top of every search engine within sixty days - or you pay nothing at all",
                "Our \u0430gen\u0441y puts sm\u200ball firms \u043en t\u043ep \u043ef every search engine within thirty days,\n\nor you pay nothing at all"
            })
    void oneMarkHoldsNearCopiesFromAnySender(String copy) {
        assertThat(holds(
                        marked(PITCH),
                        Field.of("name", "Another"),
                        Field.of("email", "b@example.com"),
                        Field.of("message", copy)))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Does your agency work for small firms? We would pay within thirty days",
                "Somebody wrote to me in your name, and I doubt that it was you. Is your mailbox safe? The words were: "
                        + PITCH + ". I have not answered, and have told my bank.",
                ""
            })
    void andNothingElse(String other) {
        assertThat(holds(marked(PITCH), Field.of("message", other))).isFalse();
    }

    @Test
    void aTextWithoutSpacesIsComparedToo() {
        String pitch = "本公司长期代开各类增值税发票，点数优惠，验证后付款，欢迎各位老板来电咨询洽谈合作";

        assertThat(holds(marked(pitch), Field.of("message", "您好！" + pitch))).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Please call me back",
                "Do you deliver to Shetland in winter?",
                "Hello, I would like to get more information about your services. Please call me back as soon as possible. Thank you",
                "Sehr geehrte Damen und Herren, bitte rufen Sie mich zurück. Vielen Dank im Voraus",
                "Please remove me from your mailing list and delete all my personal data. Thank you.",
                "Buongiorno, vorrei ricevere maggiori informazioni sui vostri servizi. Grazie",
                "Здравствуйте! Перезвоните мне, пожалуйста, как можно скорее. Заранее спасибо.",
                "กรุณาติดต่อกลับด้วยครับ ขอบคุณครับ",
                "お世話になっております。折り返しお電話をお願いいたします。",
                "안녕하세요. 견적 문의드립니다. 확인 후 연락 부탁드립니다. 감사합니다.",
                "请给我回电话，谢谢"
            })
    void aShortOrCommonTextHoldsNobodysMessage(String text) {
        assertThat(holds(marked(text), Field.of("message", text))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"message", "wishes"})
    void whatThePagePutsIntoEveryPostIsNotTheMessage(String field) {
        Field consent = Field.of(
                "privacy",
                "I accept that the ferry company stores my particulars in order to answer, as its policy describes");
        Lessons lessons = new Lessons(List.of(example(0, consent, Field.of(field, "Buy"))), List.of(), List.of());

        assertThat(holds(lessons, consent, Field.of(field, "Hi"))).isFalse();
        assertThat(holds(marked(PITCH), Field.of("description", PITCH), Field.of("message", "Hi")))
                .isFalse();
    }

    @Test
    void aFloodIsHeldAfterOneMarkAndATextThatHasLongBeenWelcomeIsNot() {
        List<Example> mark = marked(PITCH).spam();
        Field copy = Field.of("message", PITCH);

        assertThat(holds(new Lessons(mark, List.of(), copies(30, -60, copy)), copy))
                .isTrue();
        assertThat(holds(new Lessons(mark, List.of(), copies(4, -3000, copy)), copy))
                .isTrue();
        assertThat(holds(new Lessons(mark, List.of(), copies(5, -3000, copy)), copy))
                .isFalse();
        assertThat(holds(new Lessons(mark, List.of(), nCopies(50, example(-3000, copy))), copy))
                .as("all from one sender")
                .isTrue();
        assertThat(holds(new Lessons(mark, List.of(example(5, copy)), List.of()), copy))
                .as("after one \"Not spam\"")
                .isFalse();
    }

    @Test
    void aLongValueThatAnotherPostHasTooIsTakenForAChoiceOnAFormWithoutAMessageField() {
        Field choice = Field.of("tour", PITCH);
        List<Example> mark = List.of(example(0, choice));

        assertThat(holds(new Lessons(mark, List.of(), List.of()), choice)).isTrue();
        assertThat(holds(new Lessons(mark, List.of(), copies(1, -5, choice)), choice))
                .isFalse();
    }

    @Test
    void spamMarksAloneTeachAModelOnceThereAreEnoughUnmarkedPosts() {
        List<Example> spam = posts("cheap casino backlinks", 40);
        Lessons lessons = new Lessons(spam, List.of(), posts("a table on Friday", 100));

        assertThat(holds(lessons, Field.of("message", "Backlinks for your casino")))
                .isTrue();
        assertThat(holds(lessons, Field.of("message", "Is a table free?"))).isFalse();
        assertThat(lessons.learn().knowledge().describe(FORM)).anyMatch(line -> line.contains("with 100 real posts"));
        assertThat(new Lessons(spam.subList(0, 17), List.of(), posts("a table", 19))
                        .learn()
                        .knowledge()
                        .describe(FORM))
                .contains("To judge new messages, it needs 3 more spam marks and 1 more real post.");
    }

    @Test
    void withEnoughMarksOfBothKindsUnmarkedSpamDoesNoHarm() {
        Lessons lessons =
                new Lessons(posts("cheap casino", 40), posts("a table on Friday", 200), posts("cheap casino", 500));

        assertThat(holds(lessons, Field.of("message", "cheap casino"))).isTrue();
    }

    /** Stored sketches are only as good as this stays. */
    @Test
    void theSketchesAreThoseOfVersionOne() {
        assertThat(new LearnedFilter(List.of(Sketch.of(List.of(Field.of("a", "Ferry")))), Optional.empty())
                        .trainedOn("")
                        .copies())
                .containsExactly("qIN8oroiuIQ=");
    }

    /** By way of its record, as ingest gets it. */
    private static boolean holds(Lessons lessons, Field... post) {
        byte[] record = RecordTypes.FILTER.bytesOf(lessons.learn().filter().trainedOn("marks"));
        return LearnedFilter.in(RecordTypes.FILTER.read(record).orElseThrow())
                .doubts(List.of(post), null)
                .isPresent();
    }

    private static Lessons marked(String text) {
        return new Lessons(
                List.of(example(0, Field.of("name", "First"), Field.of("message", text))), List.of(), List.of());
    }

    private static List<Example> posts(String text, int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> example(n, Field.of("message", text + " " + n)))
                .toList();
    }

    private static List<Example> copies(int senders, int minute, Field text) {
        return Stream.generate(() -> example(minute, text)).limit(senders).toList();
    }

    private static Example example(int minute, Field... fields) {
        return Example.of(TestIndex.submission(minute, "a", fields));
    }
}
