package dev.formferry.console.index;

import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** One connection, which keeps its prepared statements. Values are always parameters. */
final class Sql implements AutoCloseable {
    /** For {@code in}, with the parameter that {@link #listOf} makes. */
    static final String LIST = "(select value from json_each(?))";

    private static final int SQLITE_CORRUPT = 11;
    private static final int SQLITE_NOTADB = 26;

    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    @FunctionalInterface
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    static final class Failure extends Problem {
        final boolean damaged;

        Failure(SQLException cause) {
            super("The console's index cannot be used right now: " + cause.getMessage(), cause);
            damaged = cause.getErrorCode() == SQLITE_CORRUPT || cause.getErrorCode() == SQLITE_NOTADB;
        }
    }

    Sql(Connection connection) {
        this.connection = connection;
    }

    static String listOf(Collection<String> values) {
        return JsonMapper.shared().writeValueAsString(values);
    }

    int update(String sql, @Nullable Object... values) {
        try {
            return prepare(sql, values).executeUpdate();
        } catch (SQLException failure) {
            throw new Failure(failure);
        }
    }

    <T> List<T> query(String sql, RowReader<T> reader, Object... values) {
        try (ResultSet rows = prepare(sql, values).executeQuery()) {
            List<T> found = new ArrayList<>();
            while (rows.next()) {
                found.add(reader.read(rows));
            }
            return found;
        } catch (SQLException failure) {
            throw new Failure(failure);
        }
    }

    /** For a query of two things, the first of which is its key. */
    <K, V> Map<K, V> map(String sql, RowReader<Map.Entry<K, V>> reader, Object... values) {
        return query(sql, reader, values).stream().collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** For a query of one column. */
    Set<String> texts(String sql, Object... values) {
        return Set.copyOf(query(sql, row -> row.getString(1), values));
    }

    Optional<String> fact(String name) {
        boolean hasSchema = !query("select 1 from sqlite_master where name = 'facts'", row -> 1)
                .isEmpty();
        return hasSchema
                ? query("select value from facts where name = ?", row -> row.getString(1), name).stream()
                        .findFirst()
                : Optional.empty();
    }

    void script(String sql) {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        } catch (SQLException failure) {
            throw new Failure(failure);
        }
    }

    void commit() {
        script("commit; begin");
    }

    /** Also empties the write-ahead log, which still holds what was just erased. */
    void commitAndScrub() {
        script("commit; pragma wal_checkpoint(truncate); begin");
    }

    private PreparedStatement prepare(String sql, @Nullable Object... values) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException failure) {
            throw new Failure(failure);
        }
    }
}
