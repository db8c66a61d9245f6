package dev.formferry.console.index;

import dev.formferry.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.sqlite.SQLiteConfig;

/** The file, and connections to it. */
public record IndexFile(Path path) {
    Sql openForReading() {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        return open(config);
    }

    Sql openForWriting() {
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        // A power cut may cost the last transactions. They are read from Kafka again.
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        config.setPragma(SQLiteConfig.Pragma.SECURE_DELETE, "true");
        config.setCacheSize(-16 * 1024);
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
