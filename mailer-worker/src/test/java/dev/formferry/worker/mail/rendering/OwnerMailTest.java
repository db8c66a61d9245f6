package dev.formferry.worker.mail.rendering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.Configs;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class OwnerMailTest {
    private static final Config CONFIG = Configs.of("""
            mail: {driver: inbox}
            console: {url: 'https://console.example'}
            defaults: {to: a@example.com, title: Tisch}
            forms:
              german: {language: de, fields: {news: boolean, when: date}}
              own:
                fields: {when: date}
                templates: {text: "{{when}} is {{submission.shown.when}}\\n{{#submission.answers}}{{value}}={{shown}};{{/submission.answers}}"}
            """);

    static List<Language> languages() {
        return Language.all();
    }

    @ParameterizedTest
    @MethodSource("languages")
    void theMailIsWhollyInTheFormsLanguage(Language language) {
        RenderedMail mail = render(CONFIG.forms().get("german").in(language), Field.of("cv", "[object File]"));

        String all = mail.subject() + mail.text() + Jsoup.parse(mail.html()).text();
        assertThat(all)
                .contains(language.say("mail.new"), language.say("mail.open"), "kit@visitor.example")
                .doesNotContainPattern(":[a-z]{2}");
        assertThat(Stream.of(" submission", "Received", "Reply", "Reference", "the "))
                .allMatch(word -> all.contains(word) == language.equals(Language.ENGLISH));
    }

    @Test
    void choicesBoxesAndDatesReadAsWordsAndEmptyFieldsComeLast() {
        RenderedMail mail = render(
                CONFIG.forms().get("german"),
                Field.of("fax", ""),
                new Field("rooms", List.of("Flur, Treppe", "Dach"), true),
                Field.of("when", "2031-03-09"));

        assertThat(mail.text())
                .contains("Rooms:\nFlur, Treppe\nDach\n\nWhen:\n9. März 2031\n\nNews:\nNein\n\nLeer gelassen: Fax\n");
        assertThat(mail.html()).containsSubsequence("Flur, Treppe<br>Dach", "Nein", "Leer gelassen: Fax");
    }

    @Test
    void anOwnersTemplateHasTheValuesAsPostedAndAsShown() {
        assertThat(render(CONFIG.forms().get("own"), Field.of("when", "2031-03-09"), Field.of("box", "on"))
                        .text())
                .isEqualTo("2031-03-09 is March 9, 2031\n2031-03-09=March 9, 2031;on=Yes;");
    }

    private static RenderedMail render(FormSettings form, Field... fields) {
        Submission post = Samples.of("german", List.of(fields), "kit@visitor.example", Instant.EPOCH);
        return OwnerMail.render(post, form, CONFIG.mail(), Links.of(post, CONFIG));
    }
}
