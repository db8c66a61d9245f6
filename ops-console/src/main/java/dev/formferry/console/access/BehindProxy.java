package dev.formferry.console.access;

import dev.formferry.model.config.Config;
import dev.formferry.model.config.Network;
import dev.formferry.model.config.WebAddress;
import dev.formferry.web.proxies.ProxyHeaders;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Collections;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;

/** Gives a request the client address and scheme that it had at the proxy. */
@Component
final class BehindProxy extends ValveBase implements WebServerFactoryCustomizer<ConfigurableTomcatWebServerFactory> {
    private final Supplier<Config> liveConfig;
    private final ProxyHeaders proxies = new ProxyHeaders();

    BehindProxy(Supplier<Config> liveConfig) {
        super(true);
        this.liveConfig = liveConfig;
    }

    @Override
    public void customize(ConfigurableTomcatWebServerFactory factory) {
        factory.addEngineValves(this);
    }

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
        UnaryOperator<String> header = name -> String.join(", ", Collections.list(request.getHeaders(name)));
        String peer = request.getRemoteAddr();
        // Not by client-ip-header, with which anybody could get around the limit on wrong admin tokens.
        request.setRemoteAddr(proxies.clientOf(peer, header, liveConfig.get().trustedProxies())
                .getHostAddress());
        if (ProxyHeaders.sayHttps(header) || isAtTheHttpsAddress(request)) {
            request.setSecure(true);
            request.getCoyoteRequest().scheme().setString("https");
            request.setServerPort(header.apply("Host").matches(".*:\\d+") ? request.getServerPort() : 443);
        }
        try {
            getNext().invoke(request, response);
        } finally {
            // The proxy's next request on this connection is another visitor's.
            request.setRemoteAddr(peer);
        }
    }

    /** A proxy may not report HTTPS, and the login cookie must be Secure all the same. */
    private boolean isAtTheHttpsAddress(Request request) {
        WebAddress url = liveConfig.get().console().url();
        return url != null && url.origin().equalsIgnoreCase("https://" + request.getHeader("Host"));
    }

    /** The key under which a throttle counts this client. */
    static String clientOf(String remoteAddress) {
        return Network.address(remoteAddress).map(ProxyHeaders::networkOf).orElse(remoteAddress);
    }
}
