package dev.formferry.storage.forms;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;

/** The port on which the latest ingest process takes posts. Without {@code public-url}, nothing else tells a snippet where to post. */
public record PublicPort(int port) {
    public static final RecordType<PublicPort> TYPE = RecordKind.PUBLIC_PORT.memo(PublicPort.class);

    /** The address that a snippet posts to. */
    public static String baseOf(Config config, Table<PublicPort> noted) {
        return config.publicBase(in(noted));
    }

    private static int in(Table<PublicPort> noted) {
        return noted.get(RecordType.ONLY).map(PublicPort::port).orElse(Config.USUAL_PORT);
    }

    /** Returns false if this must be tried again later. */
    public boolean note(Tables tables, RecordWriter writer) {
        try {
            if (in(tables.of(TYPE).current()) != port) {
                writer.write(TYPE.put(RecordType.ONLY, this));
            }
            return true;
        } catch (Problem kafkaIsAway) {
            return false;
        }
    }
}
