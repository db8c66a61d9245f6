package dev.formferry.model.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TemplateTest {
    @Test
    void noKindOfBracesLetsMarkupThrough() {
        assertThat(Template.parse("{{a}} {{{a}}} {{&a}} {{#list}}{{{.}}}{{/list}}")
                        .html(Map.of("a", "<b>", "list", List.of("\"'"))))
                .isEqualTo("&lt;b&gt; &lt;b&gt; &lt;b&gt; &quot;&#39;");
    }

    @Test
    void anyFieldNameCanBeNamedAndAMissingOneIsEmpty() {
        assertThat(Template.parse("{{First name}}|{{address.city}}|{{gone}}|{{gone.too}}")
                        .text(Map.of("First name", "{{x}}", "address.city", "Köln")))
                .isEqualTo("{{x}}|Köln||");
    }
}
