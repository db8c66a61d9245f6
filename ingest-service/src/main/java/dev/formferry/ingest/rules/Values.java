package dev.formferry.ingest.rules;

import static java.util.stream.Collectors.groupingBy;

import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.model.config.FormSettings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A post's values by name, where {@code topics.1} is an item and {@code address} holds {@code address.street}. */
final class Values {
    private final NavigableMap<String, Value> byName = new TreeMap<>();
    private final Set<String> sent = new HashSet<>();

    Values(Post post, FormSettings form) {
        post.all()
                .forEach(field -> put(
                        field.name(),
                        field.list(),
                        field.values().stream()
                                .map(text -> text.isEmpty() ? Value.Absent.VALUE : new Value.Typed(text))
                                .toList()));
        post.uploads().stream()
                .collect(groupingBy(Upload::field))
                .forEach((name, uploads) -> put(
                        name,
                        uploads.size() > 1
                                || uploads.get(0).list()
                                || form.rules(name).has("array")
                                || form.fields().containsKey(name + ".*"),
                        // A text under the same name must meet the rules too.
                        Stream.concat(
                                        uploads.stream().<Value>map(Value.Attached::new),
                                        byName.getOrDefault(name, Value.Absent.VALUE)
                                                .each())
                                .toList()));
    }

    private void put(String name, boolean list, List<Value> values) {
        sent.add(name);
        Map<String, Value> items = new LinkedHashMap<>();
        IntStream.range(0, values.size())
                .filter(i -> values.get(i).isPresent())
                .forEach(i -> items.put(String.valueOf(i), values.get(i)));
        if (!items.isEmpty()) {
            byName.put(name, list || values.size() > 1 ? new Value.Items(items) : values.get(0));
        }
    }

    boolean wasSent(String name) {
        return sent.contains(name);
    }

    Value get(String name) {
        Value direct = byName.get(name);
        if (direct != null) {
            return direct;
        }
        Map<String, Value> children = new LinkedHashMap<>();
        childrenOf(name)
                .forEach((child, value) ->
                        children.putIfAbsent(child.substring(name.length() + 1).split("\\.", 2)[0], value));
        return children.isEmpty() ? Value.Absent.VALUE : new Value.Items(children);
    }

    /** @param input the name of the form's input that holds it */
    record Target(String name, String input, Value value) {}

    /** What a key of {@code fields} stands for: itself, or with {@code *} each item. */
    List<Target> matching(String key) {
        int star = key.indexOf(".*");
        if (star < 0) {
            return List.of(new Target(key, key, get(key)));
        }
        String parent = key.substring(0, star);
        String rest = key.substring(star + 2);
        List<Target> targets = new ArrayList<>();
        Value direct = byName.getOrDefault(parent, Value.Absent.VALUE);
        if (rest.isEmpty() && direct.isPresent()) {
            // A lone value is checked as the first item, or sending one would get around the rules.
            (direct instanceof Value.Items list ? list.items() : Map.of("0", direct))
                    .forEach((index, item) -> targets.add(new Target(parent + "." + index, parent, item)));
        }
        childrenOf(parent).keySet().stream()
                .map(child -> parent + "." + child.substring(star + 1).split("\\.", 2)[0])
                .distinct()
                .forEach(child -> targets.addAll(
                        rest.contains(".*") && !child.contains("*")
                                ? matching(child + rest)
                                : List.of(new Target(child + rest, child + rest, get(child + rest)))));
        return targets;
    }

    private Map<String, Value> childrenOf(String name) {
        return byName.subMap(name + ".", name + "/");
    }
}
