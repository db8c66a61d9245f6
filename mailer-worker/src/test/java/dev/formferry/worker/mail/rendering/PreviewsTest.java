package dev.formferry.worker.mail.rendering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PreviewsTest {
    @Test
    void aPreviewComesFromTheSenderOfItsFormsRelay(@TempDir Path folder) {
        Config config = Configs.of("""
    mail: {from: forms@agency.example, host: smtp.agency.example}
    relays: {bakery: {from: shop@bakery.example, host: smtp.bakery.example}}
    forms: {orders: {to: a@example.com, relay: bakery, auto-reply: true}}
    """);

        assertThat(Previews.write(config, "orders", List.of(), folder, Instant.EPOCH))
                .filteredOn(file -> file.toString().endsWith(".eml"))
                .hasSize(2)
                .allSatisfy(mail -> assertThat(mail)
                        .content()
                        .contains("From: shop@bakery.example", "@bakery.example>")
                        .doesNotContain("agency"));
    }
}
