package dev.formferry.web.proxies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Network;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxyHeadersTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10.0.0.1  | 192.0.2.9, 192.0.2.1, 10.0.0.2 | for=192.0.2.7                                    | 192.0.2.1            | false
            10.0.0.1  | ''                             | for=192.0.2.9, by=x;For=192.0.2.1:44;proto=https | 192.0.2.1            | false
            10.0.0.1  | ''                             | for="[2001:db8::1]:44";proto=https               | 2001:db8:0:0:0:0:0:1 | true
            10.0.0.1  | ''                             | for=_hidden                                      | 10.0.0.1             | false
            192.0.2.5 | ''                             | for=192.0.2.1                                    | 192.0.2.5            | false
            """)
    void theClientIsTheFirstStrangerFromTheRight(
            String peer, String list, String forwarded, String client, boolean https) {
        UnaryOperator<String> headers =
                name -> Map.of("X-Forwarded-For", list, "Forwarded", forwarded).getOrDefault(name, "");

        assertThat(new ProxyHeaders()
                        .clientOf(peer, headers, List.of(Network.parse("10.0.0.0/8")))
                        .getHostAddress())
                .isEqualTo(client);
        assertThat(ProxyHeaders.sayHttps(headers)).isEqualTo(https);
    }
}
