package dev.formferry.ingest.admission;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.web.proxies.ProxyHeaders;
import java.net.InetAddress;
import org.springframework.stereotype.Component;

/** Finds the visitor's address behind the proxies that the operator trusts. */
@Component
public final class ClientAddresses {
    private final ProxyHeaders proxies = new ProxyHeaders();

    public InetAddress of(FormContext context) {
        return proxies.clientOf(
                context.request().getRemoteAddr(),
                context::header,
                context.config().trustedProxies());
    }
}
