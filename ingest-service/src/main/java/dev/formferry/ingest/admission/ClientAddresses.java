package dev.formferry.ingest.admission;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.model.config.Network;
import dev.formferry.web.proxies.ProxyHeaders;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Finds the visitor's address behind the proxies that the operator trusts. */
@Component
public final class ClientAddresses {
    private final ProxyHeaders proxies = new ProxyHeaders();

    public InetAddress of(FormContext context) {
        return behind(context.config().trustedProxies(), context);
    }

    /** As if every private address were a trusted proxy. This is good enough to tell visitors apart, and not to limit them. */
    public InetAddress claimedBy(FormContext context) {
        Stream<Network> believed = Stream.concat(context.config().trustedProxies().stream(), Network.PRIVATE.stream());
        return behind(believed.toList(), context);
    }

    private InetAddress behind(List<Network> believed, FormContext context) {
        String peer = context.request().getRemoteAddr();
        return Optional.ofNullable(context.config().clientIpHeader())
                .flatMap(name -> ProxyHeaders.clientNamedBy(peer, context.header(name), believed))
                .orElseGet(() -> proxies.clientOf(peer, context::header, believed));
    }
}
