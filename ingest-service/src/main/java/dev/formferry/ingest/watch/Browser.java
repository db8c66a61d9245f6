package dev.formferry.ingest.watch;

import dev.formferry.ingest.admission.ClientAddresses;
import dev.formferry.ingest.form.FormContext;
import dev.formferry.model.config.Network;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.text.Digests;
import dev.formferry.web.proxies.ProxyHeaders;
import java.net.InetAddress;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A request that looks like a person's browser.
 *
 * @param id stays the same across one visitor's tries
 * @param site the origin of the page that it came from, unless that page's referrer policy hides it
 * @param proxy the address that the rate limit counts, if it is private. If several browsers share it, it is a proxy's
 */
record Browser(String id, Optional<String> site, Optional<InetAddress> proxy) {
    private static final Pattern ROBOT = Pattern.compile("(?i)headless|bot[/;)-]|crawler|spider");
    // Kafka keeps the id, so it has only 20 bits of the hash of the address.
    private static final int ID_LENGTH = 4;

    /** Scripts that spam forms copy a browser's name and the page's address, but seldom the fetch metadata. */
    static Optional<Browser> of(FormContext context, ClientAddresses addresses) {
        String agent = context.header("user-agent");
        if (context.header("sec-fetch-site").isEmpty()
                || !agent.startsWith("Mozilla/")
                || ROBOT.matcher(agent).find()) {
            return Optional.empty();
        }
        Optional<String> site = context.page().map(WebAddress::origin);
        if (site.isEmpty() && !context.header("origin").equals("null")) {
            return Optional.empty();
        }
        InetAddress claimed = addresses.claimedBy(context);
        // Behind a proxy that passes on no address, only their own description tells browsers apart.
        String description = Network.isPrivate(claimed) ? agent + context.header("accept-language") : "";
        String id = Digests.name(ProxyHeaders.networkOf(claimed), description).substring(0, ID_LENGTH);
        return Optional.of(
                new Browser(id, site, Optional.of(addresses.of(context)).filter(Network::isPrivate)));
    }
}
