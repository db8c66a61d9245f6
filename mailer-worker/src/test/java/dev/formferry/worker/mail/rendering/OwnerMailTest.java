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

    private static RenderedMail render(FormSettings form, Field... fields) {
        Submission post = Samples.of("german", List.of(fields), "kit@visitor.example", Instant.EPOCH);
        return OwnerMail.render(post, form, CONFIG.mail(), Links.of(post, CONFIG));
    }
}
