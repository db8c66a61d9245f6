package dev.formferry.model.config;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A site that may post: {@code https://example.com}, or {@code https://*.example.com} for its subdomains. */
public record Origin(String pattern) {
    /** A domain that somebody can register, as far as its look tells. A name such as shop.example.com has no www. */
    private static final Pattern SITE = Pattern.compile(
            "(https?://)(?:\\*\\.|www\\.)?([^.*]+\\.(?:(?:com?|org|net|ac|gov|edu|ne|or|me)\\.[a-z]{2}|[a-z][a-z\\d-]+)(?::\\d+)?)");

    /** The sites that differ from one of these only in {@code www}, and that none of these allows. */
    public static List<String> missingTwins(List<Origin> allowed) {
        return allowed.stream()
                .map(origin -> SITE.matcher(origin.pattern))
                .filter(Matcher::matches)
                .flatMap(site -> Stream.of(site.group(1) + site.group(2), site.group(1) + "www." + site.group(2)))
                .distinct()
                .filter(twin -> allowed.stream().noneMatch(origin -> origin.allows(twin)))
                .toList();
    }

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
