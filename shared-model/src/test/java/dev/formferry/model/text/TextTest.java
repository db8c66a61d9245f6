package dev.formferry.model.text;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextTest {
    @Property(seed = "5", tries = 500)
    void oneLineHasASpaceForEachRunOfBreaks(@ForAll("texts") String text) {
        assertThat(Text.oneLine(text))
                .isEqualTo(text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ").strip());
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings()
                .withChars(
                        'a', ' ', '\r', '\n', '\0', (char) 0x7F, (char) 0x85, (char) 0xA0, (char) 0x2028, (char) 0x2029)
                .ofMaxLength(8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            مرحبا، هل المتجر مفتوح؟                      | rtl
            iPhone 15 לא נטען אצלי                       | rtl
            😀 123 שלום https://example.com/a/long/path  | rtl
            שלום is the word that I want on the cake     | ltr
            Grüße aus Köln                               | ltr
            +972 3 555 0100                              | ltr
            """)
    void aTextRunsAsMostOfItsWordsDo(String text, String direction) {
        assertThat(Text.direction(text)).isEqualTo(direction);
    }
}
