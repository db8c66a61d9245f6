package dev.formferry.web.proxies;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.Network;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads {@code X-Forwarded-For} and {@code X-Forwarded-Proto}, or {@code Forwarded} where a proxy sends only that. */
public final class ProxyHeaders {
    private static final Logger log = LoggerFactory.getLogger(ProxyHeaders.class);
    private static final int IPV6_NETWORK_BYTES = 8;
    private static final Pattern WITH_PORT = Pattern.compile("\\[(.*)](?::\\d+)?|([\\d.]+):\\d+");
    private static final Pattern FOR = Pattern.compile("(?i)(?:^|;)\\s*+for=\"?+([^\";]*+)");
    private static final Pattern HTTPS = Pattern.compile("(?i)^[^,]*\\bproto=\"?https");

    /** The headers in which proxies and CDNs name their client. */
    public static final List<String> NAMING_THE_CLIENT = List.of(
            "X-Forwarded-For",
            "Forwarded",
            "X-Real-IP",
            "X-Client-IP",
            "CF-Connecting-IP",
            "True-Client-IP",
            "Fastly-Client-IP",
            "Fly-Client-IP");

    private static final List<String> OTHER_TRACES =
            List.of("X-Forwarded-Proto", "X-Forwarded-Host", "X-Forwarded-Port", "X-Forwarded-Server", "Via");

    private final AtomicBoolean warned = new AtomicBoolean();

    /** @param header gives all of a header's values joined with commas, or nothing */
    public InetAddress clientOf(String peer, UnaryOperator<String> header, List<Network> trusted) {
        InetAddress client = parse(peer).orElse(InetAddress.getLoopbackAddress());
        String name = header.apply("X-Forwarded-For").isEmpty() ? "Forwarded" : "X-Forwarded-For";
        String forwarded = header.apply(name);
        if (forwarded.isEmpty()) {
            return client;
        }
        if (!isAmong(trusted, client) && !warned.getAndSet(true)) {
            log.warn(
                    "{} from {} is ignored. If that is your proxy, add it to trusted-proxies; until then all visitors behind it share one rate limit.",
                    name,
                    client.getHostAddress());
        }
        // Read from the right: each proxy appends the address that it saw. Stop at the first untrusted address, since
        // that client may have forged everything to its left.
        String[] hops = forwarded.split(",", -1);
        for (int hop = hops.length - 1; hop >= 0 && isAmong(trusted, client); hop--) {
            Matcher named = FOR.matcher(hops[hop]);
            Optional<InetAddress> before = parse((named.find() ? named.group(1) : hops[hop]).strip());
            if (before.isEmpty()) {
                break;
            }
            client = before.get();
        }
        return client;
    }

    /** The address that a CDN has put into a header of its own. Only a trusted peer is believed. */
    public static Optional<InetAddress> clientNamedBy(String peer, String header, List<Network> trusted) {
        // Take the last value, in case the proxy has appended its value to a header that the client sent.
        String last = header.substring(header.lastIndexOf(',') + 1).strip();
        return parse(peer).filter(proxy -> isAmong(trusted, proxy)).flatMap(proxy -> parse(last));
    }

    /** Whether a request has a header that proxies add. An nginx with no more than a proxy_pass adds none, but speaks HTTP/1.0. */
    public static boolean showAProxy(String protocol, UnaryOperator<String> header) {
        return protocol.equals("HTTP/1.0")
                || Stream.concat(NAMING_THE_CLIENT.stream(), OTHER_TRACES.stream())
                        .anyMatch(name -> !header.apply(name).isEmpty());
    }

    /** Whether the headers say HTTPS. Any client is believed, since a lie changes only that client's own response. */
    public static boolean sayHttps(UnaryOperator<String> header) {
        return header.apply("X-Forwarded-Proto").startsWith("https")
                || HTTPS.matcher(header.apply("Forwarded")).find();
    }

    /** The key that identifies one client: its IPv4 address, or its IPv6 /64, since a subscriber has a whole /64. */
    public static String networkOf(InetAddress client) {
        byte[] address = client.getAddress();
        return HexFormat.of().formatHex(address, 0, Math.min(address.length, IPV6_NETWORK_BYTES));
    }

    private static boolean isAmong(List<Network> trusted, InetAddress address) {
        return trusted.stream().anyMatch(network -> network.contains(address));
    }

    private static Optional<InetAddress> parse(String text) {
        Matcher withPort = WITH_PORT.matcher(text);
        String bare = withPort.matches() ? requireNonNullElse(withPort.group(1), withPort.group(2)) : text;
        return Network.address(bare.contains("%") ? bare.substring(0, bare.indexOf('%')) : bare);
    }
}
