package dev.formferry.ingest.rules;

import dev.formferry.model.config.FieldRules;
import dev.formferry.model.forms.TypedDates;
import dev.formferry.model.text.Text;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.regex.Pattern;

/** One spelling for all the ways in which a field's rules let the same value be typed. */
public final class Canonical {
    /** BigDecimal takes long over a very long number, and such a number is left as it is. */
    private static final Pattern MODEST_NUMBER =
            Pattern.compile("[+-]?(?=\\.?\\d)\\d{0,400}(\\.\\d{0,400})?([eE][+-]?\\d{1,3})?");

    private Canonical() {}

    /** The usual spelling of a value, such as {@code 1} or {@code 2030-12-31}, stays as it is. */
    public static String of(String value, FieldRules rules) {
        if (rules.wantNumber() && MODEST_NUMBER.matcher(value).matches()) {
            return new BigDecimal(value).stripTrailingZeros().toPlainString();
        }
        if (rules.has("date", "date_format")) {
            return TypedDates.parse(value, TypedDates.formatsOf(rules), ZoneOffset.UTC)
                    .map(time -> time.toString().replace("T00:00:00Z", ""))
                    .orElse(value);
        }
        return rules.has("uuid") ? Text.lowerCase(value) : value;
    }
}
