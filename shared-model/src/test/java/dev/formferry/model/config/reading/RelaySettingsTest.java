package dev.formferry.model.config.reading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.testing.Configs;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class RelaySettingsTest {
    private static final String MAIL =
            "mail: {from: forms@agency.example, host: smtp.agency.example, username: a, password: p}\n";
    private static final String BAKERY =
            "relays: {bakery: {from: shop@bakery.example, host: smtp.bakery.example, fallback: {driver: sendmail}}}\n";

    @Test
    void aFormHasTheRelayThatItNamesAndThatRelayHasNothingOfTheMainOne() {
        Config config = Configs.of(
                MAIL + BAKERY + "forms: {orders: {to: a@example.com, relay: bakery}, contact: {to: a@example.com}}");
        MailSettings bakery = config.relayOf(config.forms().get("orders"));

        assertThat(Stream.of("orders", "contact", "unknown").map(config::relayNameOf))
                .containsExactly("bakery", Config.MAIN_RELAY, Config.MAIN_RELAY);
        assertThat(config.allRelays())
                .containsExactly(Map.entry(Config.MAIN_RELAY, config.mail()), Map.entry("bakery", bakery));
        assertThat(bakery.all()).hasSize(2).allSatisfy(relay -> {
            assertThat(relay.sender().address()).isEqualTo("shop@bakery.example");
            assertThat(relay.username()).isNull();
            assertThat(relay.password()).isNull();
        });
    }

    @Test
    void eachRelayGetsTheChecksOfTheMainOneUnderItsOwnKey() {
        assertThatThrownBy(() -> Configs.of(MAIL + """
    relays:
      bakery: {host: "smtp.bakery.example:587", connections: 0, fallback: {driver: ses, api-key: k}}
      florist: {driver: inbox, bounces: {host: imap.example, username: u, port: 70000, ca-file: missing.pem}}
      a b: {driver: inbox}
      empty:
    """))
                .hasMessageContainingAll(
                        ":3: relays.bakery.from: is required to send mail",
                        "The port goes in relays.bakery.port",
                        "relays.bakery.connections: must be",
                        "relays.bakery.fallback: ses takes no api-key",
                        ":4: relays.florist.bounces.port: must be",
                        "relays.florist.bounces.ca-file: cannot read",
                        ":5: relays.a b: use only letters",
                        ":6: relays.empty.host: is required");
    }

    @Test
    void aRoleThatSendsNothingNeedsNoSecretOfAnyRelay() {
        Config config = Configs.of(MAIL + """
    relays:
      bakery: {from: a@example.com, host: h, username: u, password: "${UNSET:-}", bounces: {host: h, username: u, password: "${UNSET:-}"}}
      florist: {from: b@example.com, driver: postmark, api-key: "${UNSET:-}"}
    """);

        assertThat(config.relays()).containsOnlyKeys("bakery", "florist");
    }

    @Test
    void anUnknownRelayIsAMistake() {
        String form = "forms: {orders: {to: a@example.com, relay: bakrey}}";

        assertThatThrownBy(() -> Configs.of(MAIL + BAKERY + form))
                .hasMessageEndingWith(
                        ":3: forms.orders.relay: there is no relay \"bakrey\" under relays. Did you mean \"bakery\"?");
        assertThatThrownBy(() -> Configs.of(MAIL + form))
                .hasMessageContaining("Add it there, or leave this setting out");
    }

    @Test
    void aStoredFormWhoseRelayHasLeftTheFileOpensAndHasNoRelayButCannotBeSavedSo() {
        Config file = Configs.of(MAIL);
        FormReader reader = new FormReader(file, List.of());
        JsonNode settings = JsonMapper.shared().readTree("{\"to\": \"a@example.com\", \"relay\": \"bakery\"}");

        Config config = file.withForms(
                Map.of("orders", reader.readStored("orders", settings).form()));

        assertThat(config.relayNameOf("orders")).isEqualTo("bakery");
        assertThat(config.relay("bakery")).isEmpty();
        assertThat(reader.read("orders", settings).mistakes()).containsOnlyKeys("relay");
    }

    @Test
    void settingsKnowTheirPlaceInTheFileWhichNoFileCanSet() {
        MailSettings relay = Configs.of(MAIL + """
    relays:
      bakery:
        driver: inbox
        fallback: {driver: inbox}
        bounces: {host: h, username: u, oauth: {token-url: "https://example.com/t", client-id: c}}
    """).relays().get("bakery");

        assertThat(List.of(
                        relay.key(),
                        relay.fallback().key(),
                        relay.bounces().oauth().key()))
                .containsExactly("relays.bakery", "relays.bakery.fallback", "relays.bakery.bounces.oauth");
        assertThatThrownBy(() -> Configs.of("mail: {driver: inbox, key: k}"))
                .hasMessageContaining("mail.key: unknown key");
    }
}
