package dev.formferry.console.api;

import dev.formferry.console.index.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A request's JSON, whatever type it was sent as. */
final class JsonBody {
    private static final int LARGEST = 512 * 1024;

    private JsonBody() {}

    static JsonNode of(HttpServletRequest request) throws IOException {
        byte[] bytes = request.getInputStream().readNBytes(LARGEST + 1);
        if (bytes.length > LARGEST) {
            throw new Filter.BadRequest("The body is larger than 512 KiB.");
        }
        try {
            return JsonMapper.shared()
                    .reader()
                    .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .readTree(bytes);
        } catch (JacksonException malformed) {
            // Jackson's own message may quote a secret.
            throw new Filter.BadRequest("The body is not valid JSON, or has a key twice"
                    + (malformed.getLocation() == null
                            ? "."
                            : ", at line " + malformed.getLocation().getLineNr() + ", column "
                                    + malformed.getLocation().getColumnNr() + "."));
        }
    }
}
