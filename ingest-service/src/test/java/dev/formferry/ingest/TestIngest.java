package dev.formferry.ingest;

import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.kafka.Reporter;
import dev.formferry.ingest.publishing.Publisher;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Submission;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.claims.Claims;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Polling;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.testing.MockKafka;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.tokens.Tokens;
import dev.formferry.storage.troubles.RefusalCount;
import dev.formferry.storage.troubles.RefusedBrowser;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import jakarta.servlet.Filter;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.MockServletContext;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.context.support.GenericWebApplicationContext;

/** The service's own context without a port. Its tables are in a Kafka in memory, and its submissions go to a list. */
public final class TestIngest implements AutoCloseable {
    private static final TokenFile.Created TOKEN = TokenFile.Created.atRandom();

    public final List<Submission> published = new CopyOnWriteArrayList<>();
    public final List<Upload> stored = new CopyOnWriteArrayList<>();
    public Runnable afterEachPost = () -> {};
    public final MeterRegistry meters = new SimpleMeterRegistry();

    private final GenericWebApplicationContext context = new GenericWebApplicationContext(new MockServletContext());
    private final MockMvc mvc;

    public TestIngest(Supplier<Config> config, MockKafka kafka, TimeSource time) {
        KafkaClients clients = kafka.newClients();
        // It is never started, so nothing is reported until a test says so.
        KafkaWatch watch = new KafkaWatch(clients.cluster(), config, Polling.SHARED_KAFKA);
        FileStore files = FileStore.of(config.get().files());
        Map.<String, Object>of(
                        "kafkaWatch", watch,
                        "kafkaClients", clients,
                        "tables", clients.tables(),
                        "forms", new Forms(config, List.of()),
                        "fileStore", files,
                        "clock", time,
                        "tokens",
                                (Supplier<Tokens>)
                                        () -> new Tokens(1, List.of(TOKEN.forForm("contact", time.instant()))),
                        "meters", meters)
                .forEach(context.getBeanFactory()::registerSingleton);
        new AnnotatedBeanDefinitionReader(context).register(IngestConfiguration.class);
        context.registerBean("publisher", Publisher.class, () -> new Publisher(watch, files, meters, null, null, time) {
            @Override
            public void publish(Submission submission, List<Upload> uploads) {
                submission.field("fail").ifPresent(how -> {
                    throw how.text().equals("kafka") ? Refusal.unavailable() : new IllegalStateException("a bug");
                });
                stored.addAll(uploads);
                published.add(submission);
                afterEachPost.run();
            }
        });
        context.registerBean(
                "postWriter",
                PostWriter.class,
                () -> new PostWriter(kafka.newWatch(config), context.getBean(RecordWriter.class)));
        context.registerBean(
                "claims",
                Claims.class,
                () -> new Claims(
                        kafka.newWatch(config),
                        () -> clients.tables().of(CLAIM),
                        context.getBean(RecordWriter.class),
                        time,
                        Refusal::unavailable));
        clients.tables().of(CLAIM).current();
        context.refresh();
        mvc = MockMvcBuilders.webAppContextSetup(context)
                .addFilters(context.getBeansOfType(Filter.class).values().toArray(Filter[]::new))
                .build();
    }

    public MockHttpServletResponse send(MockHttpServletRequestBuilder request) throws Exception {
        return mvc.perform(request).andReturn().getResponse();
    }

    /** Posts these names and values, with the token of the form "contact", and returns what was published. */
    public Submission accepted(String form, String... pairs) throws Exception {
        String body = IntStream.range(0, pairs.length / 2)
                .mapToObj(i -> pairs[2 * i] + "=" + URLEncoder.encode(pairs[2 * i + 1], UTF_8))
                .collect(joining("&"));

        MockHttpServletResponse response = send(post("/f/" + form)
                .header("Accept", "application/json")
                .header("User-Agent", "A browser")
                .header("Referer", "https://site.example/contact")
                .header("X-Static-Site-Token", TOKEN.token())
                .contentType(Posts.URLENCODED)
                .content(body));
        assertThat(response.getStatus()).as(response.getContentAsString()).isEqualTo(200);
        return published.get(published.size() - 1);
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** What the service does once a second. */
    public void report() {
        context.getBean(Tables.class).of(RefusedBrowser.TYPE).current();
        context.getBean(Tables.class).of(RefusalCount.TYPE).current();
        context.getBeansOfType(Reporter.class).values().forEach(Reporter::report);
    }

    @Override
    public void close() {
        context.close();
    }
}
