package dev.formferry.ingest.rules;

import static java.util.stream.Collectors.groupingBy;

import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.model.config.FormContent;
import dev.formferry.model.fields.FieldNames;
import dev.formferry.model.records.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A post's values by path, where {@code topics.1} is an item and {@code address} holds {@code address.street}. */
final class Values {
    private final NavigableMap<String, Value> byPath = new TreeMap<>();

    /** The name of the input that sent each path, empty ones included. */
    private final NavigableMap<String, String> inputs = new TreeMap<>();

    private final Map<String, List<Target>> targets = new HashMap<>();

    /** @param input the name of the form's input that holds it */
    record Target(String name, String input, Value value) {}

    Values(Post post, FormContent form) {
        for (Field field : post.all()) {
            Stream<Value> values =
                    field.values().stream().map(text -> text.isEmpty() ? Value.Absent.VALUE : new Value.Typed(text));
            put(field.name(), field.list(), values.toList());
        }
        post.uploads().stream()
                .filter(upload -> upload.source() != Upload.Source.WITHIN_A_VALUE)
                .collect(groupingBy(Upload::field))
                .forEach((name, uploads) -> put(
                        name,
                        uploads.get(0).list() || form.isList(name),
                        uploads.stream().<Value>map(Value.Attached::new).toList()));
    }

    private void put(String input, boolean list, List<Value> values) {
        int rows = input.indexOf("[]");
        if (rows < 0) {
            put(input, FieldNames.path(input), list, values);
            return;
        }
        // rows[][qty] has one value for each row.
        for (int row = 0; row < values.size(); row++) {
            String name = input.substring(0, rows + 1)
                    + row
                    + input.substring(rows + 1).replace("[]", "[0]");
            put(input, FieldNames.path(name), false, List.of(values.get(row)));
        }
    }

    private void put(String input, String path, boolean list, List<Value> given) {
        inputs.putIfAbsent(path, input);
        // Whatever else came under the same path, as text beside a file or in another spelling, must meet the rules
        // too.
        List<Value> values = new ArrayList<>(given);
        byPath.getOrDefault(path, Value.Absent.VALUE).each().forEach(values::add);
        Map<String, Value> items = new LinkedHashMap<>();
        for (int i = 0; i < values.size(); i++) {
            if (values.get(i).isPresent()) {
                items.put(String.valueOf(i), values.get(i));
            }
        }
        if (!items.isEmpty()) {
            byPath.put(path, list || values.size() > 1 ? new Value.Items(items) : values.get(0));
        }
    }

    /** Itself or a part of it, even if empty. */
    boolean wasSent(String name) {
        String path = FieldNames.path(name);
        return inputs.containsKey(path) || !below(inputs, path).isEmpty();
    }

    Value get(String name) {
        String path = FieldNames.path(name);
        Value direct = byPath.get(path);
        if (direct != null) {
            return direct;
        }
        Map<String, Value> children = new LinkedHashMap<>();
        below(byPath, path).forEach((child, value) -> children.putIfAbsent(stepAfter(path, child), value));
        return children.isEmpty() ? Value.Absent.VALUE : new Value.Items(children);
    }

    /** What a key of {@code fields} stands for: itself, or with {@code *} each item. */
    List<Target> matching(String key) {
        return targets.computeIfAbsent(
                key,
                first -> FieldNames.path(key).contains(".*") ? expand(FieldNames.path(key)) : List.of(target(key)));
    }

    private List<Target> expand(String pattern) {
        int star = pattern.indexOf(".*");
        String parent = pattern.substring(0, star);
        String rest = pattern.substring(star + 2);
        List<Target> found = new ArrayList<>();
        Value direct = byPath.getOrDefault(parent, Value.Absent.VALUE);
        if (rest.isEmpty() && direct.isPresent()) {
            // A lone value is checked as the first item, or sending one would get around the rules.
            (direct instanceof Value.Items list ? list.items() : Map.of("0", direct))
                    .forEach((index, item) ->
                            found.add(new Target(parent + "." + index, inputs.getOrDefault(parent, parent), item)));
        }
        below(inputs, parent).keySet().stream()
                .map(child -> parent + "." + stepAfter(parent, child))
                .distinct()
                .forEach(child -> found.addAll(
                        rest.contains(".*") && !child.contains("*")
                                ? expand(child + rest)
                                : List.of(target(child + rest))));
        return found;
    }

    private Target target(String name) {
        return new Target(name, inputs.getOrDefault(FieldNames.path(name), name), get(name));
    }

    private static <T> NavigableMap<String, T> below(NavigableMap<String, T> all, String path) {
        return all.subMap(path + ".", true, path + "/", false);
    }

    private static String stepAfter(String parent, String path) {
        return path.substring(parent.length() + 1).split("\\.", 2)[0];
    }
}
