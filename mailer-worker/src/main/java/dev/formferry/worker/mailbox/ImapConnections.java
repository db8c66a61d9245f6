package dev.formferry.worker.mailbox;

import dev.formferry.model.config.BounceSettings;
import dev.formferry.model.time.TimeSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.stereotype.Component;

/** This worker's connections to mailboxes, one for each account. None is opened before it is used. */
@Component
public final class ImapConnections implements AutoCloseable {
    private final Map<String, ImapConnection> byAccount = new ConcurrentHashMap<>();
    private final TimeSource time;

    public ImapConnections(TimeSource time) {
        this.time = time;
    }

    public ImapConnection to(BounceSettings mailbox) {
        return byAccount.computeIfAbsent(mailbox.account(), first -> new ImapConnection(time));
    }

    @Override
    public void close() {
        byAccount.values().forEach(ImapConnection::close);
    }
}
