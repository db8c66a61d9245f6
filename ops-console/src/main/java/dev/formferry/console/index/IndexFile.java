package dev.formferry.console.index;

import dev.formferry.model.Problem;
import dev.formferry.model.text.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.sqlite.SQLiteConfig;

/** The index's SQLite file, and connections to it. */
public record IndexFile(Path path) {
    /** Each page is a write of its own. With SQLite's default of half the size, a rebuild is slower. */
    private static final int PAGE_BYTES = 8 * 1024;

    /** A checkpoint syncs the disk twice, and copies a page once however often that page was changed. */
    private static final int PAGES_PER_CHECKPOINT = 4_000;

    Sql openForReading() {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        return open(config);
    }

    /** Makes the tables if there are none. Returns why an existing index cannot be used, if it cannot. */
    Optional<String> prepare(String source, LocalDate oldestUsable) {
        // A new file gets its page size here, since the size cannot change once the file has a write-ahead log.
        SQLiteConfig config = new SQLiteConfig();
        config.setPageSize(PAGE_BYTES);
        try (Sql sql = open(config)) {
            Optional<String> builtFrom = sql.fact("source");
            if (builtFrom.isEmpty()) {
                sql.script(Resources.text("console/schema.sql"));
                sql.update("insert into facts values ('source', ?)", source);
                sql.commit();
            } else if (!builtFrom.get().equals(source)) {
                return Optional.of("it was made by another release, from another Kafka, or before Kafka lost records");
            }
            return sql.fact(Submissions.COMPLETE_ON)
                    .filter(day -> LocalDate.parse(day).isBefore(oldestUsable))
                    .map(day -> "it is weeks old");
        }
    }

    Sql openForWriting() {
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        // A power cut may cost the last transactions. They are read from Kafka again.
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        config.setPragma(SQLiteConfig.Pragma.SECURE_DELETE, "true");
        config.setWalAutocheckpoint(PAGES_PER_CHECKPOINT);
        config.setCacheSize(-4 * 1024);
        config.setGetGeneratedKeys(false);
        return open(config);
    }

    private Sql open(SQLiteConfig config) {
        try {
            config.setBusyTimeout(2_000);
            Connection connection = config.createConnection("jdbc:sqlite:" + path.toUri());
            connection.setAutoCommit(false);
            return new Sql(connection);
        } catch (SQLException failure) {
            throw new Sql.Failure(failure);
        }
    }

    void delete() {
        try {
            for (String suffix : List.of("", "-wal", "-shm")) {
                Files.deleteIfExists(Path.of(path + suffix));
            }
        } catch (IOException failure) {
            throw new Problem("Cannot remove " + path + ": " + Problem.reason(failure) + ".", failure);
        }
    }
}
