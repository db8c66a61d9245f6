package dev.formferry.ingest.reading;

import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.text.Text;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A header with parameters. Read leniently, since forms are posted by every kind of client. */
record ContentType(String type, Map<String, String> parameters) {
    // Browsers do not escape backslashes. So one escapes a quote only if that quote does not end the value.
    private static final Pattern PARAMETER = Pattern.compile(
            ";\\s*+([\\w*-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\\"(?!\\s*+(?:;|$))|\\\\)*+)\"|([^;]*+))");

    static ContentType of(String header) {
        Map<String, String> parameters = new HashMap<>();
        Matcher found = PARAMETER.matcher(header);
        while (found.find()) {
            String quoted = found.group(2);
            String value = quoted == null ? found.group(3).strip() : quoted.replace("\\\"", "\"");
            parameters.putIfAbsent(found.group(1).toLowerCase(Locale.ROOT), value);
        }
        String type = header.split(";", 2)[0].split(",", 2)[0];
        return new ContentType(type.strip().toLowerCase(Locale.ROOT), parameters);
    }

    boolean isMultipart() {
        return type.equals("multipart/form-data");
    }

    boolean isJson() {
        return type.equals("application/json") || type.equals("text/json") || type.endsWith("+json");
    }

    @Nullable
    Charset charset() {
        String name = parameters.getOrDefault("charset", "");
        return name.isEmpty()
                ? null
                : Charsets.named(name)
                        .orElseThrow(() -> new Refusal(
                                Reason.CONTENT_TYPE,
                                "The charset " + Text.shorten(name, 40) + " is not known. Send UTF-8."));
    }
}
