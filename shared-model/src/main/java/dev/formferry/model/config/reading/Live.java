package dev.formferry.model.config.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.formferry.model.Problem;
import dev.formferry.model.time.Background;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The last valid reading of some files. Their content is compared once a second, since change events and
 * modification times are unreliable on mounted volumes.
 */
public final class Live<T> implements Supplier<T>, AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Live.class);

    private final Path file;
    private final Function<Set<Path>, T> reader;
    private final Background background = new Background("reload", this::look);
    private volatile T current;
    private final List<Consumer<Optional<String>>> watchers = new CopyOnWriteArrayList<>();
    private Optional<String> mistake = Optional.empty();
    private Map<Path, ByteBuffer> loaded = Map.of();
    private Map<Path, ByteBuffer> seenLast = Map.of();

    /** @param reader adds each file it reads to the set it is given */
    public Live(Path file, Function<Set<Path>, T> reader) {
        this.file = file;
        this.reader = reader;
        this.current = load();
        background.start();
    }

    public static Live<ConfigReader.Checked> of(ConfigReader reader) {
        return new Live<>(reader.name(), filesRead -> {
            ConfigReader.Checked checked = reader.read(filesRead);
            checked.warnings().forEach(warning -> log.warn("{}", warning));
            return checked;
        });
    }

    @Override
    public T get() {
        return current;
    }

    /** @param watcher is told after each check why the files on disk are not in force, or is given empty if they are */
    public void watch(Consumer<Optional<String>> watcher) {
        watchers.add(watcher);
    }

    private Duration look() {
        Duration pause = reloadIfChanged();
        watchers.forEach(watcher -> watcher.accept(mistake));
        return pause;
    }

    private Duration reloadIfChanged() {
        Map<Path, ByteBuffer> now = contents(loaded.keySet());
        // A half-written file can be valid, so its content must be the same in two checks in a row.
        boolean settled = now.equals(seenLast);
        seenLast = now;
        if (now.equals(loaded)) {
            return Duration.ofSeconds(1);
        }
        if (settled) {
            try {
                current = load();
                mistake = Optional.empty();
                log.info("Reloaded {}.", file);
            } catch (Problem broken) {
                mistake = Optional.of(String.valueOf(broken.getMessage()));
                log.warn("The last good version of {} stays in force. {}", file, broken.getMessage());
            }
        }
        return Duration.ofMillis(200);
    }

    private T load() {
        // The contents are noted before parsing, so that an edit made during parsing counts as a change.
        Map<Path, ByteBuffer> before = contents(loaded.isEmpty() ? Set.of(file) : loaded.keySet());
        Set<Path> filesRead = new HashSet<>(Set.of(file));
        try {
            return reader.apply(filesRead);
        } finally {
            loaded = filesRead.stream()
                    .collect(toMap(path -> path, path -> before.containsKey(path) ? before.get(path) : content(path)));
        }
    }

    private static Map<Path, ByteBuffer> contents(Set<Path> files) {
        return files.stream().collect(toMap(path -> path, Live::content));
    }

    /** A folder's content is the names in it. */
    private static ByteBuffer content(Path path) {
        String[] names = path.toFile().list();
        if (names != null) {
            return UTF_8.encode(new TreeSet<>(List.of(names)).toString());
        }
        try {
            return ByteBuffer.wrap(Files.readAllBytes(path));
        } catch (IOException unreadable) {
            return ByteBuffer.wrap(new byte[] {0});
        }
    }

    @Override
    public void close() {
        background.close();
    }
}
