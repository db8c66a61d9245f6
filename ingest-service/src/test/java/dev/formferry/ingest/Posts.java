package dev.formferry.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.PostReader;
import dev.formferry.ingest.reading.RawPost;
import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.testing.Configs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

/** Builds forms and posts without a server. */
public final class Posts {
    public static final String URLENCODED = "application/x-www-form-urlencoded";
    public static final String MULTIPART = "multipart/form-data; boundary=XyZboundary";
    public static final FormSettings ANY = form("uploads: true");

    private Posts() {}

    /** @param settings a form's settings as YAML, without its recipient */
    public static FormSettings form(String settings) {
        return config("test:\n  to: owner@example.com\n" + settings.indent(2))
                .forms()
                .get("test");
    }

    public static Config config(String forms) {
        return Configs.of("mail: {driver: inbox}\nforms:\n" + forms.indent(2), new RuleCheck());
    }

    public static Config mail(String settings) {
        return Configs.of("mail: {from: forms@example.com, " + settings + "}");
    }

    public static Post read(FormSettings form, String type, String body) {
        return read(form, type, body.getBytes(UTF_8));
    }

    public static Post read(FormSettings form, String type, byte[] bytes) {
        try (Body body = new Body()) {
            body.write(bytes);
            try (RawPost raw = PostReader.read(type, "", body, form)) {
                return Post.of(raw, form, Map.of());
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** One part, given what follows "form-data; " in its header. */
    public static String part(String disposition, String content) {
        return "--XyZboundary\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n" + content + "\r\n";
    }

    public static String parts(String... parts) {
        return String.join("", parts) + "--XyZboundary--\r\n";
    }
}
