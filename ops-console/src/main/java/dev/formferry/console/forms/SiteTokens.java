package dev.formferry.console.forms;

import dev.formferry.console.activity.ActivityLog;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.tokens.Tokens;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import org.springframework.stereotype.Component;

/** The site tokens that are made in the console. */
@Component
public final class SiteTokens {

    private final Forms forms;
    private final FormChanges changes;
    private final Clock clock;
    private final ActivityLog activity;

    SiteTokens(Forms forms, FormChanges changes, Clock clock, ActivityLog activity) {
        this.forms = forms;
        this.changes = changes;
        this.clock = clock;
        this.activity = activity;
    }

    public List<Tokens.Token> of(String form) {
        return forms.inForce().valid(forms.tokens()).tokens().stream()
                .filter(token -> token.form().equals(form))
                .sorted(Comparator.comparing(Tokens.Token::created))
                .toList();
    }

    /** Makes a site token for the form and returns it. Only the token's hash is stored. */
    public String create(String name) {
        changes.form(name);
        TokenFile.Created created = TokenFile.Created.atRandom();
        Tokens.Token token = created.forForm(name, clock.instant());
        changes.make(() -> List.of(
                FormRecords.TOKEN.put(token.id(), new FormRecords.StoredToken(name, token.sha256(), token.created()))));
        activity.form(name, "Made the site token " + token.id() + ".");
        return created.token();
    }

    public void revoke(String name, String id) {
        changes.make(() -> List.of(FormRecords.TOKEN.remove(id)));
        activity.form(name, "Revoked the site token " + id + ".");
    }
}
