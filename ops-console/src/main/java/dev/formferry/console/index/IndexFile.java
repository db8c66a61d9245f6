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
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** The index's SQLite file, and connections to it. */
public record IndexFile(Path path) {
    /** Each page is a write of its own. With SQLite's default of half the size, a rebuild is slower. */
    private static final int PAGE_BYTES = 8 * 1024;

    /** A checkpoint syncs the disk twice, and copies a page once however often that page was changed. */
    private static final int PAGES_PER_CHECKPOINT = 4_000;

    static final class Failure extends Problem {
        final boolean damaged;

        private Failure(SQLException cause) {
            super("The console's index cannot be used right now: " + cause.getMessage(), cause);
            damaged = cause.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
                    || cause.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code;
        }
    }

    /** Its statements fail with a {@link Failure}, since callers treat an index that is away like any other {@link Problem}. */
    static JdbcClient client(DataSource connection) {
        JdbcTemplate template = new JdbcTemplate(connection);
        template.setExceptionTranslator((task, statement, cause) -> {
            throw new Failure(cause);
        });
        return JdbcClient.create(template);
    }

    /** Ends the transaction that a connection is always in, and begins the next. */
    static void commit(JdbcClient db) {
        db.sql("commit").update();
        db.sql("begin").update();
    }

    static Optional<String> fact(JdbcClient db, String name) {
        return db.sql("select name from sqlite_master where name = 'facts'")
                .query(String.class)
                .optional()
                .flatMap(table -> db.sql("select value from facts where name = ?")
                        .param(name)
                        .query(String.class)
                        .optional());
    }

    SingleConnectionDataSource openForReading() {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        return open(config);
    }

    /** Makes the tables if there are none. Returns why an existing index cannot be used, if it cannot. */
    Optional<String> prepare(String source, LocalDate oldestUsable) {
        // A new file gets its page size here, since the size cannot change once the file has a write-ahead log.
        SQLiteConfig config = new SQLiteConfig();
        config.setPageSize(PAGE_BYTES);
        try (SingleConnectionDataSource connection = open(config)) {
            JdbcClient db = client(connection);
            Optional<String> builtFrom = fact(db, "source");
            if (builtFrom.isEmpty()) {
                Stream.of(Resources.text("console/schema.sql").split(";\\R"))
                        .forEach(statement -> db.sql(statement).update());
                db.sql("insert into facts values ('source', ?)").param(source).update();
                commit(db);
            } else if (!builtFrom.get().equals(source)) {
                return Optional.of("it was made by another release, from another Kafka, or before Kafka lost records");
            }
            return fact(db, Submissions.COMPLETE_ON)
                    .filter(day -> LocalDate.parse(day).isBefore(oldestUsable))
                    .map(day -> "it is weeks old");
        }
    }

    SingleConnectionDataSource openForWriting() {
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

    private SingleConnectionDataSource open(SQLiteConfig config) {
        try {
            config.setBusyTimeout(2_000);
            Connection connection = config.createConnection("jdbc:sqlite:" + path.toUri());
            connection.setAutoCommit(false);
            return new SingleConnectionDataSource(connection, false);
        } catch (SQLException failure) {
            throw new Failure(failure);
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
