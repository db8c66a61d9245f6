package dev.formferry.model.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class TemplateTest {
    @Test
    void noKindOfBracesLetsMarkupThrough() {
        assertThat(Template.parse("{{a}} {{{a}}} {{&a}} {{#list}}{{{.}}}{{/list}}")
                        .html(Map.of("a", "<b>", "list", List.of("\"'"))))
                .isEqualTo("&lt;b&gt; &lt;b&gt; &lt;b&gt; &quot;&#39;");
    }

    @Test
    void aViewsValuesAreTextAtAnyDepthAndItsFrameFillsInTheRest() {
        record Item(String text, String gone, TimeUnit unit) {}
        record Page(String title, List<Item> items) {}
        record Frame(String title, String gone, String lang) {}
        Template own = Template.parse(
                "{{title}} {{lang}} {{#items}}{{{text}}}{{gone}}{{#unit.days}}!{{/unit.days}}{{#unit.hours}}?{{/unit.hours}}{{/items}}{{unknown}}");

        assertThat(Views.html(
                        own,
                        new Page("<a>", List.of(new Item("<b>", null, TimeUnit.DAYS))),
                        new Frame("outer", "outer", "en")))
                .isEqualTo("&lt;a&gt; en &lt;b&gt;!");
    }

    @Test
    void aSectionSkipsWhatIsEmptyOrMissing() {
        Template template = Template.parse("{{#a}}yes{{/a}}{{^a}}no{{/a}}");

        for (Object nothing : List.of("", List.of(), false)) {
            assertThat(template.text(Map.of("a", nothing))).isEqualTo("no");
            assertThat(template.html(Map.of("a", nothing))).isEqualTo("no");
        }
        for (Object something : List.of(" ", "0", 0, List.of(""), Map.of(), true)) {
            assertThat(template.text(Map.of("a", something))).isEqualTo("yes");
            assertThat(template.html(Map.of("a", something))).isEqualTo("yes");
        }
        assertThat(template.text(Map.of())).isEqualTo("no");
        assertThat(template.html(Map.of("a", new Template.Markup("")))).isEqualTo("no");
    }

    @Test
    void aSectionDoesNotEscapeTheValuesThatItLeavesOut() {
        List<String> escaped = new ArrayList<>();

        Template.parse("{{#post}}{{shown}}{{/post}}").html(Map.of("post", Map.of("shown", "a", "left", "b")), text -> {
            escaped.add(text);
            return text;
        });

        assertThat(escaped).containsExactly("a");
    }

    @Test
    void anyFieldNameCanBeNamedAndAMissingOneIsEmpty() {
        assertThat(Template.parse("{{First name}}|{{address.city}}|{{gone}}|{{gone.too}}")
                        .text(Map.of("First name", "{{x}}", "address.city", "Köln")))
                .isEqualTo("{{x}}|Köln||");
    }
}
