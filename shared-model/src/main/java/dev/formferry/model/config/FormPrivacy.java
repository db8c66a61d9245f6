package dev.formferry.model.config;

import dev.formferry.model.text.Mailbox;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whose form it is, who may read its submissions, what is kept of the visitor, and for how long. */
public record FormPrivacy(
        @Nullable String client,
        List<Mailbox> viewers,
        @Default("false") boolean keepIp,
        @Nullable Lifespan retention) {}
