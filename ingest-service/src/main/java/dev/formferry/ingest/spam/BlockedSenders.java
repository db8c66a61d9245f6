package dev.formferry.ingest.spam;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.reading.Post;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.BlockedSender;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** The senders whom owners have blocked, from a mail or in the console. */
@Component
public final class BlockedSenders {

    private final Table<BlockedSender> blocked;

    BlockedSenders(Tables tables) {
        blocked = tables.of(BlockedSender.TYPE);
    }

    public Optional<String> catches(FormContext context, Post post) {
        return post.replyTo()
                .filter(address -> blocked.size() > 0
                        && context.keys().stream()
                                .anyMatch(key -> blocked.get(BlockedSender.keyOfAddress(key, address))
                                        .isPresent()))
                .map(address -> "an owner has blocked its sender");
    }
}
