package dev.formferry.console.index;

import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.Write;
import java.sql.ResultSet;
import java.sql.SQLException;

/** Where one record that belongs to a submission is stored. */
public record Belonging(RecordKind kind, int partition, String key) {
    static final String COLUMNS = "kind, part, key";

    static Belonging read(ResultSet row, int number) throws SQLException {
        return new Belonging(RecordKind.valueOf(row.getString(1)), row.getInt(2), row.getString(3));
    }

    public Write removal() {
        return kind.removal(partition, key);
    }
}
