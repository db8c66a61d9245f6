package dev.formferry.worker.mail;

import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.records.Delivery;
import dev.formferry.worker.engine.Verdict;
import dev.formferry.worker.mail.rendering.Links;
import dev.formferry.worker.mail.rendering.OwnerMail;
import dev.formferry.worker.mail.rendering.RenderedMail;
import org.springframework.stereotype.Component;

/** Renders a delivery's mail from the configuration as it is now. */
@Component
final class Composer {
    private final Forms forms;
    private final FileStore files;
    private final SpamLinks spamLinks;

    Composer(Forms forms, FileStore files, SpamLinks spamLinks) {
        this.forms = forms;
        this.files = files;
        this.spamLinks = spamLinks;
    }

    /** There is no mail to send, and the verdict says why. */
    static final class NoMail extends Exception {
        final transient Verdict verdict;

        NoMail(Verdict verdict) {
            super(verdict.answer(), null, false, false);
            this.verdict = verdict;
        }
    }

    RenderedMail compose(Delivery delivery, MailSettings settings) throws NoMail {
        Submission submission = delivery.submission();
        FormSettings form = forms.of(submission)
                .orElseThrow(() -> new NoMail(
                        Verdict.retry("the form " + submission.form() + " is not in this worker's configuration")));
        Links links = delivery.destination().equals(Destination.OWNER)
                ? Links.of(submission, forms.get()).withSpam(spamLinks.to(submission, form, forms.get()))
                : Links.NONE;
        try {
            return RenderedMail.render(delivery.destination(), submission, form, settings, links)
                    .orElseThrow(() -> new NoMail(Verdict.retry(
                            "this worker's configuration has no " + delivery.destination() + " for the form")));
        } catch (RuntimeException broken) {
            throw new NoMail(Verdict.giveUp("a template failed: " + Problem.reason(broken)));
        }
    }

    RenderedMail withoutFiles(RenderedMail mail, String why) {
        return OwnerMail.withoutAttachments(
                mail, why, files, Links.of(mail.submission(), forms.get()).console());
    }
}
