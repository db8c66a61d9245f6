package dev.formferry.console.index;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** @param next the cursor for the page after this one, if there is one */
public record Paging(List<Indexed> rows, @Nullable String next) {
    public static Paging of(Submissions submissions, Filter filter, Map<String, String> query, int size) {
        List<Indexed> rows = submissions.page(filter, number(query, "after", Long.MAX_VALUE), size + 1);
        return rows.size() > size
                ? new Paging(
                        rows.subList(0, size), String.valueOf(rows.get(size - 1).seq()))
                : new Paging(rows, null);
    }

    public static long number(Map<String, String> query, String name, long otherwise) {
        String text = query.getOrDefault(name, "");
        if (!text.matches("|[1-8]\\d{0,18}|9\\d{0,17}")) {
            throw new Filter.BadRequest(name + " must be a whole number above zero.");
        }
        return text.isEmpty() ? otherwise : Long.parseLong(text);
    }
}
