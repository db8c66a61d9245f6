package dev.formferry.ingest.rules;

import dev.formferry.ingest.reading.Upload;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a post holds under one name. An empty text or list is absent. */
sealed interface Value {

    enum Absent implements Value {
        VALUE
    }

    record Typed(String text) implements Value {}

    record Attached(Upload upload) implements Value {}

    /** @param items by their position among all that were sent, empty ones included, or by key for an object */
    record Items(Map<String, Value> items) implements Value {}

    default boolean isPresent() {
        return !(this instanceof Absent);
    }

    default Optional<String> asText() {
        return this instanceof Typed typed ? Optional.of(typed.text) : Optional.empty();
    }

    /** The items of a list, or the value alone. */
    default Stream<Value> each() {
        return this instanceof Items list
                ? list.items.values().stream()
                : Stream.of(this).filter(Value::isPresent);
    }

    default Stream<String> texts() {
        return each().flatMap(item -> item.asText().stream());
    }

    /** Whether each item is a text that passes the test. */
    default boolean isOnlyText(Predicate<String> test) {
        return each().allMatch(item -> item.asText().filter(test).isPresent());
    }
}
