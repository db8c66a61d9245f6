package dev.formferry.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.console.access.AdminToken;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.records.MailPreview;
import dev.formferry.model.spring.Contexts;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.Cluster;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.KafkaWatch;
import dev.formferry.storage.kafka.Polling;
import dev.formferry.storage.tokens.TokenFile;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import jakarta.servlet.Filter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.MockServletContext;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.MvcResult;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.context.support.GenericWebApplicationContext;
import org.springframework.web.servlet.config.annotation.EnableWebMvc;

/** The console over the index in a folder, while Kafka is away. No request to it may make a servlet session. */
final class TestConsole implements AutoCloseable {
    final GenericWebApplicationContext web = new GenericWebApplicationContext(new MockServletContext());
    volatile Config config;
    private final Console console;
    private final MockMvc mvc;

    @EnableWebMvc
    static class Mvc {}

    TestConsole(Path folder, String forms) throws IOException {
        this(folder, forms, "");
    }

    /** @param more further lines of the file */
    TestConsole(Path folder, String forms, String more) throws IOException {
        Path file = Files.writeString(
                folder.resolve("formferry.yml"), "mail: {driver: inbox}\nforms: " + forms + "\n" + more);
        config = new ConfigReader(file, Map.of(), List.of()).read().config();
        KafkaWatch kafka =
                new KafkaWatch(new Cluster("127.0.0.1:1", config.kafka()), () -> config, Polling.SHARED_KAFKA);
        KafkaClients clients = KafkaClients.of(kafka, new SimpleMeterRegistry());
        ApplicationContext shared = Contexts.shared(
                kafka,
                clients,
                clients.tables(),
                new Forms(() -> config, List.of()),
                FileStore.of(config.files()),
                TimeSource.SYSTEM);
        console = new Console(
                shared,
                folder,
                new AdminToken("token"),
                TokenFile.beside(file),
                (destination, submission, settings) -> Optional.of(new MailPreview("Subject", "<p>The mail")),
                (submission, changes, form, now) -> {
                    throw new AssertionError("No test here edits a submission");
                });
        new AnnotatedBeanDefinitionReader(web).register(Mvc.class);
        console.register(web);
        web.refresh();
        mvc = MockMvcBuilders.webAppContextSetup(web)
                .addFilters(web.getBean("springSecurityFilterChain", Filter.class))
                .build();
    }

    MockHttpServletResponse api(MockHttpServletRequestBuilder request) throws Exception {
        return send(request.header("Authorization", "bearer token"));
    }

    MockHttpServletResponse send(MockHttpServletRequestBuilder request) throws Exception {
        MvcResult result = mvc.perform(request).andReturn();
        assertThat(result.getRequest().getSession(false))
                .as("a session, which no other console would know")
                .isNull();
        return result.getResponse();
    }

    @Override
    public void close() {
        web.close();
        console.close();
    }
}
