package dev.formferry.worker.mail;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.spam.LinkKey;
import dev.formferry.storage.spam.SpamLink;
import java.time.Clock;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Signs the "This is spam" links of owners' mails. The key is in Kafka, where ingest finds it. */
@Component
final class SpamLinks {
    private static final Logger log = LoggerFactory.getLogger(SpamLinks.class);

    private final Tables tables;
    private final RecordWriter writer;
    private final Clock clock;

    SpamLinks(Tables tables, RecordWriter writer, Clock clock) {
        this.tables = tables;
        this.writer = writer;
        this.clock = clock;
    }

    /** Empty if the form has no such links, and also if the key cannot be read: the mail matters more than its link. */
    String to(Submission submission, FormSettings form, Config config) {
        WebAddress publicUrl = config.publicUrl();
        if (publicUrl == null || !form.spam().spamLink()) {
            return "";
        }
        try {
            LinkKey key = oldestKey().orElseGet(this::findOrMakeKey);
            return publicUrl.plus(
                    SpamLink.PATH + SpamLink.of(submission, clock.instant()).token(key));
        } catch (Problem kafkaIsAway) {
            log.warn("The mail of {} has no link to mark it as spam. {}", submission.id(), kafkaIsAway.getMessage());
            return "";
        }
    }

    /** Every worker uses the oldest key, so that a mail that another worker repeats has the same content. */
    private Optional<LinkKey> oldestKey() {
        return tables.of(LinkKey.TYPE).startingWith("").stream().findFirst();
    }

    private synchronized LinkKey findOrMakeKey() {
        tables.of(LinkKey.TYPE).current();
        return oldestKey().orElseGet(() -> {
            LinkKey key = LinkKey.atRandom();
            writer.write(LinkKey.TYPE.put(key.name(), key));
            tables.of(LinkKey.TYPE).current();
            return oldestKey().orElse(key);
        });
    }
}
