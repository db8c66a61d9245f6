package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.console.access.Account;
import dev.formferry.console.forms.DeletedForms;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.forms.SiteTokens;
import dev.formferry.console.learning.Knowledge;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormAdmission;
import dev.formferry.model.config.FormMail;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Origin;
import dev.formferry.model.config.Role;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.config.reading.FormWriter;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.Text;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.forms.PublicPort;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.BlockedSender;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.web.markup.FormMarkup;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** What a form's page shows to the administrator alone. */
@Component
final class FormDetails {
    private final Forms forms;
    private final FormStore store;
    private final DeletedForms deleted;
    private final SiteTokens tokens;
    private final TokenFile tokenFile;
    private final Tables tables;
    private final Clock clock;

    FormDetails(
            Forms forms,
            FormStore store,
            DeletedForms deleted,
            SiteTokens tokens,
            TokenFile tokenFile,
            Tables tables,
            Clock clock) {
        this.forms = forms;
        this.store = store;
        this.deleted = deleted;
        this.tokens = tokens;
        this.tokenFile = tokenFile;
        this.tables = tables;
        this.clock = clock;
    }

    @View(value = "console/form-details.html", frame = Layout.Frame.class)
    record Shown(
            String name,
            String opened,
            boolean guessed,
            String address,
            boolean inFile,
            boolean hidesAnother,
            String relay,
            boolean relayIsGone,
            String viewers,
            String origins,
            List<String> pages,
            List<Rule> rules,
            String filter,
            String blocked,
            List<RefusedPosts> refusals,
            List<DeletedFormList.Row> earlier,
            @Nullable TokenList tokens,
            String yaml,
            String snippet) {}

    record Rule(String field, String text) {}

    record RefusedPosts(String posts, String cause) {}

    /** @param mistake why the tokens of the file are left out, or nothing */
    record TokenList(List<Token> all, String mistake) {}

    record Token(String id, Template.Markup created, boolean ofTheFile) {}

    Shown of(String name, FormSettings form) {
        // While Kafka is away the page shows what it has. Catching up one table catches up all of its topic.
        Table<PublicPort> port = tables.of(PublicPort.TYPE);
        Table<BlockedSender> senders = tables.of(BlockedSender.TYPE);
        tables.of(RefusalCount.TYPE).catchUp(Duration.ofSeconds(1));
        tables.of(Knowledge.TYPE).catchUp(Duration.ofSeconds(1));

        InForce now = forms.inForce();
        String key = now.keyOf(name);
        String base = PublicPort.baseOf(now.config(), port);
        int blocked = senders.startingWith(BlockedSender.key(key, "")).size();
        FormAdmission admission = form.admission();
        return new Shown(
                name,
                now.numberedOf(name),
                now.config().publicUrl() == null,
                base + "/f/" + name,
                forms.isInFile(name),
                forms.isInFile(name) && forms.isStored(name),
                form.mail().relayName(),
                now.config().relay(form.mail().relayName()).isEmpty(),
                form.privacy().viewers().stream().map(Mailbox::address).collect(joining(", ")),
                admission.origins().isEmpty()
                        ? "Any site"
                        : admission.origins().stream().map(Origin::pattern).collect(joining(", ")),
                admission.pages().stream().map(WebAddress::toString).toList(),
                form.content().fields().entrySet().stream()
                        .map(field -> new Rule(field.getKey(), field.getValue().toString()))
                        .toList(),
                String.join(
                        " ",
                        tables.of(Knowledge.TYPE)
                                .get(key)
                                .orElse(Knowledge.NONE)
                                .describe(form)),
                blocked == 0 ? "" : Text.count(blocked, "sender"),
                RefusalCount.totals(tables.of(RefusalCount.TYPE).values(), key, clock.instant()).stream()
                        .map(total -> new RefusedPosts(Text.count(total.getValue(), "post"), total.getKey()))
                        .toList(),
                DeletedFormList.of(deleted.before(name)).forms(),
                admission.needsToken() ? tokensOf(name) : null,
                FormWriter.yaml(name, store.shown(name)),
                new FormMarkup(name, form).blank(base));
    }

    private TokenList tokensOf(String name) {
        List<Token> all = new ArrayList<>();
        tokens.of(name).forEach(token -> all.add(new Token(token.id(), Formats.time(token.created()), false)));
        try {
            forms.inForce().valid(tokenFile.read()).tokens().stream()
                    .filter(token -> token.form().equals(name))
                    .forEach(token -> all.add(new Token(token.id(), Formats.time(token.created()), true)));
            return new TokenList(all, "");
        } catch (Problem unreadable) {
            return new TokenList(all, String.valueOf(unreadable.getMessage()));
        }
    }

    /** A manager gets the recipients. The administrator also gets each webhook's host, since the rest of its address is often its secret. */
    static String goesTo(FormSettings form, Account account) {
        FormMail mail = form.mail();
        if (!account.hasForClient(Role.MANAGER, form.privacy().client())) {
            return "";
        }
        Stream<String> recipients = Stream.concat(
                        mail.to().stream(), mail.routes().stream().flatMap(route -> route.to().stream()))
                .map(Mailbox::address);
        Stream<String> hosts = mail.webhooks().stream()
                .filter(any -> account.isAdmin())
                .map(webhook -> webhook.url().origin());
        return mail.storeOnly()
                ? "Only stored here"
                : Stream.concat(recipients, hosts).distinct().collect(joining(", "));
    }
}
