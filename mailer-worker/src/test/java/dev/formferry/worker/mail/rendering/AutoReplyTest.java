package dev.formferry.worker.mail.rendering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.testing.Configs;
import dev.formferry.worker.Fixtures;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AutoReplyTest {
    private static final String TEMPLATE =
            "auto-reply: {subject: 'For {{name}}', message: 'Hello {{name}} ({{email}}), see https://ours.example. {{#submission.answers}}{{label}} {{#values}}{{.}}{{/values}} {{/submission.answers}}'}";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://evil.example/win",
                "go to www.evil.example",
                "EVIL.EXAMPLE/a.pdf",
                "evil.\u200Bexample",
                "[x](http://evil)",
                "boss@evil.example"
            })
    void withoutACaptchaOrATokenNoLinkOfTheVisitorsIsRepeated(String typed) {
        RenderedMail reply = render("", Field.of("name", typed), Field.of(typed, "1"));
        assertThat(List.of(reply.subject(), reply.text(), reply.html()))
                .allSatisfy(part -> assertThat(part).doesNotContainPattern("(?i)evil\\S|/evil"));
        assertThat(reply.text()).contains("https://ours.example", "(visitor@bücher.example)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Dr. J.R. O'Neil", "cv.pdf", "3.5 kg, e.g. $1", "山田。太郎"})
    void otherTextIsRepeatedAsItIs(String typed) {
        assertThat(render("", Field.of("name", typed)).subject()).isEqualTo("For " + typed);
    }

    @Test
    void theLogoIsTheFormsOwnAndNoFieldCanSetIt() {
        assertThat(render("logo: 'https://ours.example/logo.png'").html())
                .contains("<img src=\"https://ours.example/logo.png\"");
        assertThat(render("auth: token", Field.of("logo", "https://evil.example/x.png"))
                        .html())
                .doesNotContain("<img");
    }

    @Test
    void aGuardedFormRepeatsLinks() {
        assertThat(render("auth: token", Field.of("name", "https://site.example"))
                        .text())
                .contains("Hello https://site.example");
    }

    private static RenderedMail render(String settings, Field... fields) {
        Config config = Configs.of(
                "mail: {driver: inbox}\nforms: {contact: {store-only: true, " + TEMPLATE + ", " + settings + "}}");
        List<Field> all = Stream.concat(Stream.of(fields), Stream.of(Field.of("email", "visitor@bücher.example")))
                .toList();
        return RenderedMail.render(
                        Destination.AUTO_REPLY,
                        Fixtures.submission(Fixtures.ID, all, List.of()),
                        config.forms().get("contact"),
                        config.mail(),
                        Links.NONE)
                .orElseThrow();
    }
}
