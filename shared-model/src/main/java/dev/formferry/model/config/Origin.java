package dev.formferry.model.config;

/** A site that may post: {@code https://example.com}, or {@code https://*.example.com} for its subdomains. */
public record Origin(String pattern) {
    public static Origin parse(String text) {
        WebAddress address = WebAddress.parse(text);
        if (address.uri().getRawPath().length() > 1) {
            throw new IllegalArgumentException("an origin has no path; write " + address.origin());
        }
        if (address.origin().replace("://*.", "").contains("*")) {
            throw new IllegalArgumentException("a * stands only for whole subdomains, as in https://*.example.com");
        }
        return new Origin(address.origin());
    }

    public boolean allows(String origin) {
        int star = pattern.indexOf("://*.") + 3;
        return star < 3
                ? pattern.equals(origin)
                : origin.startsWith(pattern.substring(0, star)) && origin.endsWith(pattern.substring(star + 1));
    }

    @Override
    public String toString() {
        return pattern;
    }
}
