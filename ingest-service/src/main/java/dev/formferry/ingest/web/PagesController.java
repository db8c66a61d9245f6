package dev.formferry.ingest.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.ingest.spam.AltchaCaptcha;
import dev.formferry.model.config.CaptchaSettings;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Resources;
import jakarta.servlet.http.HttpServletResponse;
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

    /** From the npm package altcha, unchanged. Its licence must go with every copy. */
    private final Supplier<byte[]> widget =
            SingletonSupplier.of(() -> ("/*!\n" + Resources.text("vendor/altcha/LICENSE.txt") + "*/\n"
                            + Resources.text("vendor/altcha/altcha.i18n.min.js"))
                    .getBytes(UTF_8));

    @GetMapping({"/f/{form}/thanks", "/p/{project}/f/{form}/thanks"})
    ResponseEntity<byte[]> thanks(@RequestAttribute FormContext context) {
        return Pages.thanks(context);
    }

    @GetMapping("/formferry.js")
    ResponseEntity<byte[]> script(@RequestAttribute FormContext context) {
        String usual = "USUAL = \"" + context.config().language().tag() + "\"";
        return Responses.script(script.get().replace("USUAL = \"en\"", usual).getBytes(UTF_8));
    }

    /** ALTCHA's widget and its challenges both come from here, so that a site needs nothing else. */
    @GetMapping({"/f/{form}/altcha", "/p/{project}/f/{form}/altcha"})
    ResponseEntity<byte[]> challenge(@RequestAttribute FormContext context, HttpServletResponse response) {
        CaptchaSettings captcha = captchaOf(context);
        Cors.allow(context, response);
        return Responses.json(200, AltchaCaptcha.challenge(captcha));
    }

    @GetMapping("/f/{form}/altcha.js")
    ResponseEntity<byte[]> widget(@RequestAttribute FormContext context) {
        captchaOf(context);
        return Responses.script(widget.get());
    }

    private static CaptchaSettings captchaOf(FormContext context) {
        CaptchaSettings captcha = context.settings().spam().captcha();
        if (captcha == null || captcha.provider() != CaptchaSettings.Provider.ALTCHA) {
            throw new Refusal(Reason.NOT_FOUND, "This form does not use ALTCHA.");
        }
        return captcha;
    }
}
