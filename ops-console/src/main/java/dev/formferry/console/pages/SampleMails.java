package dev.formferry.console.pages;

import dev.formferry.console.access.Account;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.forms.FormStore;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.reading.FormReader;
import dev.formferry.model.forms.Samples;
import dev.formferry.model.records.Destination;
import dev.formferry.model.text.View;
import dev.formferry.model.text.Views;
import dev.formferry.storage.forms.Forms;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Shows the mails that a form would send with settings that have not been saved. */
@Component
final class SampleMails {
    private final Forms forms;
    private final FormStore store;
    private final SubmissionPage.Renderer renderer;
    private final Clock clock;

    SampleMails(Forms forms, FormStore store, SubmissionPage.Renderer renderer, Clock clock) {
        this.forms = forms;
        this.store = store;
        this.renderer = renderer;
        this.clock = clock;
    }

    @View("console/preview.html")
    private record Above(String subject, List<String> remarks) {}

    /** @param which "auto-reply", or else the owner's mail is shown */
    ResponseEntity<String> of(String name, JsonNode settings, String which, Account account) {
        FormReader.Checked checked;
        try {
            checked = store.tryOut(name, settings);
        } catch (Refused refused) {
            checked = new FormReader.Checked(null, refused.mistakes(), List.of());
        }
        FormSettings form = checked.form();
        if (form == null) {
            return saying(Stream.concat(
                            Stream.of("The settings have a mistake. Press Save to see it beside its input."),
                            checked.mistakes().entrySet().stream()
                                    .filter(at -> FormInputs.openTo(account).test(at.getKey()))
                                    .map(at ->
                                            at.getKey() + ": " + at.getValue().get(0)))
                    .toList());
        }
        Config config = forms.get().withForms(Map.of(name, form));
        Destination destination = which.equals("auto-reply") ? Destination.AUTO_REPLY : Destination.OWNER;
        return renderer.of(destination, Samples.submission(name, config, List.of(), clock.instant()), config)
                .map(mail ->
                        MailFrame.of(Views.html(new Above(mail.subject(), List.of())) + mail.html(), Optional.of(form)))
                .orElseGet(() -> saying(List.of("With these settings, the form sends no such mail.")));
    }

    ResponseEntity<String> saying(List<String> remarks) {
        return MailFrame.of(Views.html(new Above("", remarks)), Optional.empty());
    }
}
