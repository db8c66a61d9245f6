package dev.formferry.console.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplyLinkTest {

    @Test
    void whatAVisitorTypedAddsNoRecipientAndNoHeader() {
        Submission post = Samples.of(
                "contact",
                List.of(Field.of("subject", "Hi&bcc=x@example.com\r\nTo: y"), Field.of("message", "One\ntwo")),
                "a?cc=b&c+d@example.com",
                Instant.EPOCH);

        assertThat(ReplyLink.to(post, "Contact"))
                .contains(
                        "mailto:a%3Fcc%3Db%26c%2Bd@example.com?subject=Re%3A%20Hi%26bcc%3Dx%40example.com%20To%3A%20y&body=%0D%0A%0D%0A%3E%20One%0D%0A%3E%20two");
    }

    @Test
    void aLongMessageIsQuotedInPartAndAPostWithoutAnAddressHasNoLink() {
        List<Field> fields = List.of(Field.of("message", "語".repeat(5000)));

        assertThat(ReplyLink.to(Samples.of("contact", fields, "a@example.com", Instant.EPOCH), "Contact")
                        .orElseThrow())
                .contains("Re%3A%20Contact")
                .hasSizeBetween(500, 1400);
        assertThat(ReplyLink.to(Samples.of("contact", fields, null, Instant.EPOCH), "Contact"))
                .isEmpty();
    }
}
