package dev.formferry.model.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.text.Domains;
import dev.formferry.model.text.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An absolute http or https address, in the ASCII form that a header needs. */
public record WebAddress(URI uri) {
    private static final Pattern PARTS = Pattern.compile(
            "(https?)://(\\[[0-9a-f:.]+]|[^\\s/\\\\?#:@\\[\\]]+)(:\\d{1,5})?([/?#].*)?",
            Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
    private static final int LONGEST_PAGE = 500;
    private static final String PLAIN = "-._~:/?@!$&'()*+,;=";

    public static WebAddress parse(String text) {
        return tryParse(text)
                .orElseThrow(() -> new IllegalArgumentException(
                        "must be an address that starts with https:// or http://, such as https://example.com"));
    }

    /** Takes what people type: international domains, spaces and accents. Refuses a user name before the host. */
    public static Optional<WebAddress> tryParse(String text) {
        Matcher parts = PARTS.matcher(text.strip());
        if (!parts.matches() || parts.group(2).length() > 253) {
            return Optional.empty();
        }
        Optional<String> host = Domains.ascii(parts.group(2));
        if (host.isEmpty()) {
            return Optional.empty();
        }
        try {
            String start = parts.group(1) + "://" + host.get() + requireNonNullElse(parts.group(3), "");
            URI uri = new URI(start.toLowerCase(Locale.ROOT) + escape(requireNonNullElse(parts.group(4), "")));
            return Optional.of(new WebAddress(uri));
        } catch (URISyntaxException malformed) {
            return Optional.empty();
        }
    }

    /** Follows a link on the page at this address. */
    public Optional<WebAddress> resolve(String link) {
        if (link.regionMatches(true, 0, "http:", 0, 5) || link.regionMatches(true, 0, "https:", 0, 6)) {
            return tryParse(link);
        }
        String page = origin() + (uri.getRawPath().isEmpty() ? "/" : uri.getRawPath());
        try {
            // URI.resolve follows an older RFC, which drops the page's name before a bare query.
            String whole = link.startsWith("?")
                    ? page + link
                    : new URI(page).resolve(new URI(escape(link))).toString();
            return tryParse(whole);
        } catch (URISyntaxException malformed) {
            return Optional.empty();
        }
    }

    /** Scheme, host and port, as a browser's {@code Origin} header spells them. */
    public String origin() {
        String usualPort = uri.getScheme().equals("https") ? ":443" : ":80";
        String authority = uri.getRawAuthority();
        int end = authority.length() - (authority.endsWith(usualPort) ? usualPort.length() : 0);
        return uri.getScheme() + "://" + authority.substring(0, end);
    }

    /**
     * The address as a submission stores it. Empty for a bare origin, which is all that browsers send across sites by
     * default.
     */
    public Optional<String> asPage() {
        return Optional.of(Text.shorten(toString(), LONGEST_PAGE))
                .filter(whole -> uri.getRawPath().length() > 1 || uri.getRawQuery() != null);
    }

    /** Browsers follow links to hosts, such as one with an underscore, that Java's HTTP client refuses to call. */
    public boolean canBeCalled() {
        return uri.getHost() != null;
    }

    /** Appends a path, which must start with a slash. */
    public String plus(String path) {
        return toString().replaceFirst("/+$", "") + path;
    }

    private static String escape(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        int hash = text.indexOf('#');
        int fragment = hash < 0 ? -1 : text.substring(0, hash).getBytes(UTF_8).length;
        StringBuilder escaped = new StringBuilder();
        for (int i = 0; i < bytes.length; i++) {
            int c = bytes[i] & 0xFF;
            boolean isEscape = c == '%'
                    && i + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[i + 1] & 0xFF)
                    && HexFormat.isHexDigit(bytes[i + 2] & 0xFF);
            if (isEscape || i == fragment || (c < 0x80 && (Character.isLetterOrDigit(c) || PLAIN.indexOf(c) >= 0))) {
                escaped.append((char) c);
            } else {
                escaped.append('%').append(HexFormat.of().withUpperCase().toHexDigits(bytes[i]));
            }
        }
        return escaped.toString();
    }

    @Override
    public String toString() {
        return uri.toString();
    }

    /** Whether nobody between two machines can read a call to it: it is https, or on this machine. */
    public boolean isPrivateOnItsWay() {
        return canBeCalled()
                && (uri().getScheme().equals("https") || uri().getHost().matches("localhost|127(\\.\\d+){3}|\\[::1]"));
    }
}
