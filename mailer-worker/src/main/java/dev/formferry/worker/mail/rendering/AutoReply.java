package dev.formferry.worker.mail.rendering;

import static java.util.Objects.requireNonNullElse;

import dev.formferry.model.config.FormMail;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.config.TemplateFile;
import dev.formferry.model.language.Language;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Renders the answer to a visitor. Anyone can type anyone's address, so by default it repeats nothing that was typed. */
final class AutoReply {
    private static final Template HTML = Template.builtIn("mail/notice.html");
    private static final Pattern TAG = Pattern.compile("\\{\\{(?![!#^/])[{&\\s]*(.*?)\\s*}}", Pattern.DOTALL);
    private static final Pattern NOT_TYPED = Pattern.compile("submission\\.(id|form|title|logo|receivedAt)");

    private AutoReply() {}

    static RenderedMail render(
            Submission submission, FormSettings settings, FormMail.AutoReply reply, MailSettings mail) {
        FormSettings form =
                Language.chosenIn(submission.fields()).map(settings::in).orElse(settings);
        Map<String, Object> typed = TemplateModel.of(submission, form, Links.NONE);
        Map<String, Object> model = form.isUnguarded()
                ? new LinkRemoval(requireNonNullElse(submission.hints().replyTo(), "")).fromModel(typed)
                : typed;
        Language language = form.language();
        Mailbox from = requireNonNullElse(reply.from(), form.mail().senderBy(mail));
        List<Mailbox> to = Optional.ofNullable(submission.hints().replyTo())
                .flatMap(Mailbox::sendable)
                .map(address -> new Mailbox(null, address))
                .stream()
                .toList();
        Template own = reply.text() != null ? reply.text().template() : reply.message();
        String reference = language.say("reply.reference", Map.of("id", submission.id()));
        String text = own != null
                ? own.text(model)
                : String.join("\n\n", language.say("reply.thanks"), language.say("reply.automatic"), reference) + "\n";
        String subject = reply.subject() == null
                ? language.say("reply.subject")
                : reply.subject().text(model);
        String title = form.mail().titleOr(submission.form());
        // The two parts must say the same, so without an HTML template the text is what the HTML shows.
        Map<String, Object> withText = Map.of(
                "logo",
                TemplateModel.logoOf(form),
                "title",
                title,
                "text",
                text.strip(),
                "lang",
                language.tag(),
                "dir",
                Text.direction(text));
        Template page = RenderedMail.chosen(reply.html(), HTML);
        String html = page.html(reply.html() == null ? withText : model, RenderedMail::asHtml);
        Marking marking = Marking.ofAutoReply(submission, reply);
        RenderedMail.Addresses addresses = new RenderedMail.Addresses(from, to, List.of(), List.of(), reply.replyTo());
        return new RenderedMail(submission, Destination.AUTO_REPLY, marking, addresses, subject, text, html, List.of());
    }

    static boolean repeatsTheVisitor(FormMail.AutoReply reply) {
        Stream<Template> inline = Stream.of(reply.subject(), reply.message()).filter(Objects::nonNull);
        Stream<TemplateFile> files = Stream.of(reply.text(), reply.html()).filter(Objects::nonNull);
        return Stream.concat(inline, files.map(TemplateFile::template))
                .flatMap(template -> TAG.matcher(template.source()).results())
                .anyMatch(tag -> !NOT_TYPED.matcher(tag.group(1)).matches());
    }
}
