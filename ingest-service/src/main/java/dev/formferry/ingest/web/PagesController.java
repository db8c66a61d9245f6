package dev.formferry.ingest.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Resources;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.springframework.http.ResponseEntity;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.json.JsonMapper;

/** What a visitor's browser fetches besides the form. */
@RestController
class PagesController {

    /** The script has its messages built in for every language, since it needs them when it cannot reach us. */
    private final Supplier<String> script = SingletonSupplier.of(() -> {
        Map<String, Map<String, String>> messages = new TreeMap<>();
        for (Language language : Language.all()) {
            String tag = language.tag().toLowerCase(Locale.ROOT);
            language.group("script")
                    .forEach((name, text) -> messages.computeIfAbsent(name, any -> new TreeMap<>())
                            .put(tag, text));
        }
        return Resources.text("pages/formferry.js")
                .replace("{ /* by name and language */ }", JsonMapper.shared().writeValueAsString(messages));
    });

    @GetMapping({"/f/{form}/thanks", "/p/{project}/f/{form}/thanks"})
    ResponseEntity<byte[]> thanks(@RequestAttribute FormContext context) {
        return Pages.thanks(context);
    }

    @GetMapping("/formferry.js")
    ResponseEntity<byte[]> script(@RequestAttribute FormContext context) {
        String usual = "USUAL = \"" + context.config().language().tag() + "\"";
        return Responses.script(script.get().replace("USUAL = \"en\"", usual).getBytes(UTF_8));
    }
}
