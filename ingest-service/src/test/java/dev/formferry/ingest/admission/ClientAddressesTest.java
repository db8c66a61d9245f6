package dev.formferry.ingest.admission;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.model.config.Config;
import dev.formferry.model.testing.Configs;
import dev.formferry.storage.forms.InForce;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletRequest;

class ClientAddressesTest {

    private static final Config CONFIG =
            Configs.of("{mail: {driver: inbox}, trusted-proxies: 10.0.0.0/8, client-ip-header: CF-Connecting-IP}");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10.0.0.1  | 203.0.113.1            | 203.0.113.1
            10.0.0.1  | 2001:db8::1            | 2001:db8:0:0:0:0:0:1
            10.0.0.1  | 203.0.113.1:443        | 203.0.113.1
            10.0.0.1  | 192.0.2.9, 203.0.113.1 | 203.0.113.1
            10.0.0.1  | ''                     | 198.51.100.7
            10.0.0.1  | localhost              | 198.51.100.7
            192.0.2.5 | 203.0.113.1            | 192.0.2.5
            """)
    void aCdnsHeaderIsBelievedOnlyFromATrustedProxy(String peer, String header, String client) {
        MockHttpServletRequest request = new MockHttpServletRequest();
        request.setRemoteAddr(peer);
        request.addHeader("cf-connecting-ip", header);
        request.addHeader("X-Forwarded-For", "198.51.100.7");
        FormContext context =
                new FormContext(request, new InForce(CONFIG, Map.of(), Map.of(), Map.of(), Map.of(), true), null);
        assertThat(new ClientAddresses().of(context).getHostAddress()).isEqualTo(client);
    }
}
