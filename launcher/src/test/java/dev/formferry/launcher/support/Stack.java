package dev.formferry.launcher.support;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.formferry.console.Console;
import dev.formferry.console.access.AdminToken;
import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.launcher.Formferry;
import dev.formferry.launcher.broker.BrokerContact;
import dev.formferry.launcher.broker.BrokerLogin;
import dev.formferry.launcher.runtime.Logging;
import dev.formferry.launcher.runtime.Node;
import dev.formferry.model.config.KafkaSettings;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Patience;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.records.Write;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.worker.mail.rendering.TemplateCheck;
import dev.formferry.worker.webhook.chats.ChatCheck;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A folder with a configuration, a relay that is not yet started, and whatever a test starts there. */
public final class Stack implements AutoCloseable {
    public static final String CONTACT = "contact: {to: owner@example.test, rate-limit: none}";

    static {
        Logging.configure(Logging.Format.TEXT, false);
    }

    public final Path folder = scratchFolder();
    public final Path config = folder.resolve("formferry.yml");
    public final TestRelay relay = new TestRelay();
    public final Site site = new Site(FreePorts.next());
    public final Map<String, Object> mail = new HashMap<>(
            Map.of("from", "Forms <forms@example.test>", "host", "127.0.0.1", "port", relay.port, "security", "none"));
    public final Map<String, Object> kafkaSettings =
            new HashMap<>(Map.of("topic-prefix", folder.getFileName() + ".", "partitions", 2));

    /** Top-level settings. */
    public final Map<String, Object> settings = new HashMap<>(Map.of("mail", mail, "kafka", kafkaSettings));

    /** Where roles and commands look for Kafka, if not at the shared one. */
    public String kafka;

    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private String forms = CONTACT;
    private Console console;

    private Node consoleNode;

    public record Output(int exit, String out, String err) {
        public JsonNode json() {
            assertThat(exit).as(err).isZero();
            return JsonMapper.shared().readTree(out);
        }
    }

    public Stack() {
        retry("1m", "200ms");
    }

    public static ConditionFactory soon() {
        return await().atMost(Duration.ofSeconds(60))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(40))
                .pollInSameThread();
    }

    /** Under target, so that a failed test's logs can be read and "mvn clean" removes them. */
    static Path scratchFolder() {
        try {
            return Files.createTempDirectory(
                    Files.createDirectories(Path.of("target", "stacks").toAbsolutePath()), "s");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public static <T> List<T> inParallel(int threads, int count, Supplier<T> task) {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            return IntStream.range(0, count).mapToObj(n -> CompletableFuture.supplyAsync(task, pool)).toList().stream()
                    .map(CompletableFuture::join)
                    .toList();
        } finally {
            pool.shutdown();
        }
    }

    public Stack forms(String yaml) {
        forms = yaml;
        return save();
    }

    public Stack retry(String giveUpAfter, String... delays) {
        settings.put("retry", Map.of("delays", List.of(delays), "give-up-after", giveUpAfter));
        return save();
    }

    public Stack save() {
        write(
                config.getFileName().toString(),
                settings.entrySet().stream()
                                .map(setting -> setting.getKey() + ": "
                                        + JsonMapper.shared().writeValueAsString(setting.getValue()) + "\n")
                                .collect(joining())
                        + "forms:\n" + forms.indent(2));
        return this;
    }

    public void write(String name, String content) {
        try {
            DurableFiles.write(folder.resolve(name), out -> out.write(content.getBytes(UTF_8)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public String kafka() {
        return kafka != null ? kafka : SharedKafka.address();
    }

    public Cluster cluster() {
        return contact().cluster(reader().section("kafka", KafkaSettings.class));
    }

    /** With the login of a broker that a process has started in this folder. */
    private BrokerContact contact() {
        return BrokerContact.find(folder.resolve("data"), kafka(), BrokerLogin.NONE);
    }

    public KafkaClients clients() {
        return own(new KafkaClients(cluster(), TimeSource.SYSTEM));
    }

    /** Writes past the services, as another program or another release would. */
    public void store(Write write) {
        try (RecordWriter writer = new RecordWriter(clients(), Patience.OPERATOR)) {
            writer.write(write);
        }
    }

    /** The relay, and ingest and a worker in this JVM. */
    public Stack start() {
        relay.start();
        return startRoles();
    }

    public Stack startRoles() {
        node(node -> {
            node.worker();
            node.ingest(TokenFile.beside(config), FreePorts.socket(site.port()));
        });
        return this;
    }

    public Node ingest(Site at) {
        return node(node -> node.ingest(TokenFile.beside(config), FreePorts.socket(at.port())));
    }

    /** A console in this JVM, with an index in this folder. */
    public Operator console(String dataFolder) {
        return console(dataFolder, FreePorts.next());
    }

    public Operator console(String dataFolder, int port) {
        Operator operator = new Operator(new Site(port));
        consoleNode = node(node -> {
            node.lock(folder.resolve(dataFolder), "console");
            console = node.console(folder.resolve(dataFolder), new AdminToken(Operator.TOKEN));
            node.readyOnlyWhen(console::isReady);
            node.ops(FreePorts.socket(operator.site().port()));
        });
        return operator;
    }

    public void stopLastConsole() {
        consoleNode.close();
    }

    public Console lastConsole() {
        return console;
    }

    public Node worker() {
        return node(Node::worker);
    }

    public Node node(Consumer<Node> services) {
        Node node = startUnready(services);
        soon().until(node::isReady);
        return node;
    }

    public Node startUnready(Consumer<Node> services) {
        save();
        Node node = own(new Node(contact().login()));
        node.connect(reader(), kafka());
        services.accept(node);
        node.start();
        return node;
    }

    /** The packaged jar as a process of its own, with this configuration. */
    public Role process(String... words) {
        save();
        return own(new Role(folder, Map.of(), List.of(), words));
    }

    public Output command(String... words) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exit = Formferry.run(
                Map.of(
                        "FORMFERRY_CONFIG",
                        config.toString(),
                        "FORMFERRY_KAFKA",
                        kafka(),
                        "FORMFERRY_DATA",
                        folder.resolve("data").toString()),
                new PrintWriter(out, true),
                new PrintWriter(err, true),
                words);
        return new Output(exit, out.toString(), err.toString());
    }

    public JsonNode status() {
        return command("status", "--json").json();
    }

    /** Returns the status that names it. */
    public JsonNode awaitTrouble(String kind) {
        return soon().until(
                        this::status,
                        status -> status.path("troubles")
                                .findValuesAsString("kind")
                                .contains(kind));
    }

    public void awaitFlowing() {
        soon().until(this::status, status -> status.path("flowing").asBoolean());
    }

    public List<JsonNode> dead() {
        return command("dead", "list", "--json").json().valueStream().toList();
    }

    public List<JsonNode> awaitDead(int count) {
        return soon().until(this::dead, letters -> letters.size() == count);
    }

    /** Once offsets have reached every end, no mail is still to come: what the relay has then is final. */
    public void awaitIdle() {
        soon().until(
                        this::status,
                        status -> status.path("waiting").asLong()
                                        + status.path("retrying").asLong()
                                == 0);
    }

    /** What a topic holds, tombstones left out. */
    public List<byte[]> records(Function<Topics, String> topic) {
        List<byte[]> records = new ArrayList<>();
        try (TopicReader reader = new TopicReader(new KafkaClients(cluster(), TimeSource.SYSTEM))) {
            reader.catchUp(
                    topic.apply(cluster().topics()),
                    new HashMap<>(),
                    record -> Optional.ofNullable(record.value()).ifPresent(records::add));
        }
        return records;
    }

    public List<byte[]> records(Topic topic) {
        return records(topics -> topics.nameOf(topic));
    }

    public <V> List<V> records(RecordType<V> type) {
        return records(type::topicIn).stream()
                .flatMap(value -> type.read(value).stream())
                .toList();
    }

    /** What a topic holds once it is compacted. */
    public Map<String, byte[]> current(Topic topic) {
        Map<String, byte[]> records = new HashMap<>();
        try (TopicReader reader = new TopicReader(new KafkaClients(cluster(), TimeSource.SYSTEM))) {
            reader.catchUp(
                    cluster().topics().nameOf(topic),
                    new HashMap<>(),
                    record -> records.compute(record.key(), (key, earlier) -> record.value()));
        }
        return records;
    }

    /** How many are running in this JVM. */
    public long nodes() {
        return started.stream()
                .filter(one -> one instanceof Node node && node.isReady())
                .count();
    }

    public List<Submission> submissions() {
        return records(SUBMISSION);
    }

    public List<Path> filesIn(String name) throws IOException {
        try (Stream<Path> files = Files.walk(Files.createDirectories(folder.resolve(name)))) {
            return files.filter(Files::isRegularFile)
                    .filter(file -> !file.endsWith(".gitignore"))
                    .toList();
        }
    }

    public List<Path> filesContaining(String text, String name) throws IOException {
        List<Path> found = new ArrayList<>();
        for (Path file : filesIn(name)) {
            if (Files.readString(file, ISO_8859_1).contains(text)) {
                found.add(file);
            }
        }
        return found;
    }

    public <T extends AutoCloseable> T own(T resource) {
        started.push(resource);
        return resource;
    }

    private ConfigReader reader() {
        return new ConfigReader(config, Map.of(), List.of(new RuleCheck(), new TemplateCheck(), new ChatCheck()));
    }

    @Override
    public void close() throws Exception {
        relay.close();
        while (!started.isEmpty()) {
            started.pop().close();
        }
    }
}
