package dev.formferry.model.config;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A range of addresses, such as {@code 10.0.0.0/8}, or a single one. */
public record Network(InetAddress base, int prefix) {
    private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final Pattern LITERAL =
            Pattern.compile(OCTET + "(\\." + OCTET + "){3}|[0-9a-fA-F]{0,4}:[0-9a-fA-F:.]{1,44}");

    /** The ranges that the internet does not route. */
    public static final List<Network> PRIVATE = Stream.of(
                    "127.0.0.0/8",
                    "10.0.0.0/8",
                    "172.16.0.0/12",
                    "192.168.0.0/16",
                    "100.64.0.0/10",
                    "169.254.0.0/16",
                    "0.0.0.0/8",
                    "::/127",
                    "fc00::/7",
                    "fe80::/10")
            .map(Network::parse)
            .toList();

    public static boolean isPrivate(InetAddress address) {
        return PRIVATE.stream().anyMatch(range -> range.contains(address));
    }

    public static Network parse(String text) {
        String[] parts = text.split("/", 2);
        Optional<InetAddress> base = address(parts[0]);
        int bits = base.map(address -> address.getAddress().length * 8).orElse(0);
        if (base.isEmpty()
                || (parts.length == 2 && !(parts[1].matches("\\d{1,3}") && Integer.parseInt(parts[1]) <= bits))) {
            throw new IllegalArgumentException("\"" + text + "\" is not an address or a range such as 10.0.0.0/8");
        }
        return new Network(base.get(), parts.length == 2 ? Integer.parseInt(parts[1]) : bits);
    }

    /** Reads an IP address, and never asks DNS. */
    public static Optional<InetAddress> address(String text) {
        try {
            return LITERAL.matcher(text).matches()
                    ? Optional.of(InetAddress.getByName(text.contains(":") ? "[" + text + "]" : text))
                    : Optional.empty();
        } catch (UnknownHostException malformed) {
            return Optional.empty();
        }
    }

    public boolean contains(InetAddress address) {
        int hostBits = base.getAddress().length * 8 - prefix;
        BigInteger differences = new BigInteger(1, address.getAddress()).xor(new BigInteger(1, base.getAddress()));
        return address.getAddress().length == base.getAddress().length && differences.bitLength() <= hostBits;
    }
}
