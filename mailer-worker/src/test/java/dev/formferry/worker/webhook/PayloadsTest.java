package dev.formferry.worker.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Webhook;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.Submission;
import dev.formferry.worker.Fixtures;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class PayloadsTest {
    private static final FormSettings FORM = Fixtures.config(
                    "mail: {driver: inbox}\nforms: {contact: {to: a@example.com, time-zone: Asia/Tokyo}}")
            .forms()
            .get("contact");
    private static final Submission SUBMISSION = new Submission(
            Fixtures.ID,
            "contact",
            Instant.EPOCH,
            List.of(Field.of("_template", "box"), Field.of("message", "Mugs")),
            List.of(),
            new Submission.Hints("Bulk order", "kit@visitor.example", null),
            List.of(),
            List.of(),
            false,
            null);

    @Test
    void aProgramGetsEveryFieldWithTheAddressAndTheSubject() {
        JsonNode data = payload(Webhook.Format.STANDARD).path("data");

        assertThat(List.of(data.at("/fields/_template"), data.path("replyTo"), data.path("subject")))
                .extracting(JsonNode::asString)
                .containsExactly("box", "kit@visitor.example", "Bulk order");
    }

    @Test
    void aChatGetsWhatAPersonWantsToRead() {
        assertThat(payload(Webhook.Format.SLACK).path("text").asString().lines())
                .containsExactly(
                        "New submission: Contact",
                        "Subject: Bulk order",
                        "Reply to: kit@visitor.example",
                        "Message: Mugs",
                        "Received 1 Jan 1970, 09:00 JST",
                        "Reference " + Fixtures.ID);
    }

    private static JsonNode payload(Webhook.Format format) {
        return JsonMapper.shared()
                .readTree(Payloads.of(Fixtures.webhook(format, "https://chat.example/hook"), SUBMISSION, FORM));
    }
}
