package dev.formferry.model.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            thanks.html                  | https://example.com/contact/thanks.html
            ../done?a=1#top              | https://example.com/done?a=1#top
            ?sent=1                      | https://example.com/contact/form?sent=1
            /danke schön                 | https://example.com/danke%20sch%C3%B6n
            /100%25/100%                 | https://example.com/100%25/100%25
            //other.example/             | https://other.example/
            /\\other.example             | https://example.com/%5Cother.example
            HTTPS://Bücher.example/Ü     | https://xn--bcher-kva.example/%C3%9C
            https://straße.example/      | https://xn--strae-oqa.example/
            https://／                   |
            javascript:alert(1)          |
            https://example.com@evil.example |
            https://example.com\\@evil.example |
            """)
    void linksResolveAsInABrowserOrNotAtAll(String link, String expected) {
        assertThat(WebAddress.parse("https://example.com/contact/form?x=1")
                        .resolve(link)
                        .map(WebAddress::toString)
                        .orElse(null))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "https://Example.com:443/,https://example.com,true",
        "https://example.com,http://example.com,false",
        "https://example.com,https://example.com.evil.example,false",
        "https://*.example.com,https://a.b.example.com,true",
        "https://*.example.com,https://evilexample.com,false",
        "https://*.example.com,https://example.com,false"
    })
    void originsMatchWhole(String configured, String sent, boolean allowed) {
        assertThat(Origin.parse(configured).allows(sent)).isEqualTo(allowed);
    }

    @ParameterizedTest
    @CsvSource({
        "10.0.0.0/8,10.200.1.1,true",
        "10.0.0.0/8,11.0.0.1,false",
        "192.0.2.1,192.0.2.1,true",
        "fd00::/8,fd12::1,true",
        "0.0.0.0/0,::1,false",
        "10.0.0.0/8,::ffff:10.0.0.1,true"
    })
    void networksHoldTheirAddresses(String network, String address, boolean inside) {
        assertThat(Network.parse(network).contains(Network.address(address).orElseThrow()))
                .isEqualTo(inside);
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "999.1.1.1", "abc", "1:2:3", ""})
    void aNameIsNoAddress(String text) {
        assertThat(Network.address(text)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://example.com                         | https://www.example.com
            https://www.example.co.uk:8443              | https://example.co.uk:8443
            https://*.example.com                       | https://example.com
            https://example.com https://www.example.com | ''
            https://example.com https://*.example.com   | ''
            https://shop.example.com https://a.github.io http://localhost:3000 http://127.0.0.1 | ''
            """)
    void aSitesTwinDiffersOnlyInWww(String allowed, String missing) {
        assertThat(String.join(
                        " ",
                        Origin.missingTwins(
                                Stream.of(allowed.split(" ")).map(Origin::parse).toList())))
                .isEqualTo(missing);
    }
}
