package dev.formferry.ingest.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class DecimalTest {
    @Property(seed = "3", tries = 1000)
    void ordersLikeBigDecimal(@ForAll("numbers") String a, @ForAll("numbers") String b) {
        assertThat(Integer.signum(Decimal.parse(a)
                        .orElseThrow()
                        .compareTo(Decimal.parse(b).orElseThrow())))
                .isEqualTo(new BigDecimal(a).compareTo(new BigDecimal(b)));
    }

    @Provide
    Arbitrary<String> numbers() {
        Arbitrary<String> digits = Arbitraries.strings().withChars("0019").ofMaxLength(3);
        return Combinators.combine(
                        Arbitraries.of("", "-", "+"), digits, digits, Arbitraries.of("", "e0", "E2", "e-02", "e+1"))
                .as((sign, whole, fraction, power) -> sign + whole + "." + fraction + "0" + power);
    }
}
