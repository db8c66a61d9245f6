package dev.formferry.worker.mail.rendering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.MailReference;
import dev.formferry.model.records.Submission;
import dev.formferry.model.testing.Configs;
import dev.formferry.worker.Fixtures;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MarkingTest {

    private static final String YAML = """
            mail: {driver: inbox, from: forms@agency.example}
            forms:
              contact: {to: a@example.com, auto-reply: {from: hello@shop.example}}
              desk: {to: a@example.com, from: site@client.example, auto-reply: true, auto-submitted: false}
            """;

    private static final Config CONFIG = Configs.of(YAML);

    private final Submission contact = Samples.submission("contact", CONFIG, List.of(), Instant.EPOCH);

    private final Submission desk = Samples.submission("desk", CONFIG, List.of(), Instant.EPOCH);

    @Test
    void eachIdEndsInItsSendersDomainAndNamesItsMailInABounce() {
        String id = headers(Destination.OWNER, contact, CONFIG).get("Message-ID");
        assertThat(id).isEqualTo("<" + contact.id() + ".mail@agency.example>");
        assertThat(MailReference.findIn(id)).contains(new MailReference(contact.id(), Destination.OWNER, 0));
        assertThat(headers(Destination.OWNER, desk, CONFIG).get("References")).endsWith("@client.example>");
        assertThat(headers(Destination.AUTO_REPLY, contact, CONFIG).get("Message-ID"))
                .endsWith("@shop.example>");
        assertThat(headers(Destination.AUTO_REPLY, desk, CONFIG).get("Message-ID"))
                .endsWith("@client.example>");
    }

    @Test
    void anIdOutlastsAChangeOfSenderAndAnUpgrade() {
        assertThat(headers(Destination.OWNER, contact, Configs.of(YAML.replace("agency", "moved"))))
                .isEqualTo(headers(Destination.OWNER, contact, CONFIG));
        assertThat(headers(Destination.AUTO_REPLY, Fixtures.submission(Fixtures.ID, List.of(), List.of()), CONFIG))
                .containsEntry("Message-ID", "<" + Fixtures.ID + ".auto-reply@formferry.invalid>");
    }

    @Test
    void onlyTheOwnersMailCanGoWithoutAutoSubmitted() {
        assertThat(headers(Destination.OWNER, contact, CONFIG)).containsEntry("Auto-Submitted", "auto-generated");
        assertThat(headers(Destination.OWNER, desk, CONFIG)).doesNotContainKey("Auto-Submitted");
        assertThat(headers(Destination.AUTO_REPLY, desk, CONFIG)).containsEntry("Auto-Submitted", "auto-replied");
    }

    private static Map<String, String> headers(Destination destination, Submission post, Config config) {
        return RenderedMail.render(destination, post, config.form(post.form()).orElseThrow(), config.mail(), Links.NONE)
                .orElseThrow()
                .headers();
    }
}
