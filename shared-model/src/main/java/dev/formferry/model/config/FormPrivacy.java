package dev.formferry.model.config;

import dev.formferry.model.text.Mailbox;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who may read a form's submissions, what is kept of the visitor, and for how long. */
public record FormPrivacy(
        List<Mailbox> viewers,
        @Default("false") boolean keepIp,
        @Nullable Lifespan retention) {}
