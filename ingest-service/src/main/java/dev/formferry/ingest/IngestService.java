package dev.formferry.ingest;

import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.spam.SpamFilter;
import dev.formferry.storage.tokens.Tokens;
import dev.formferry.web.WebApplication;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.context.ApplicationContext;

/** The public port. It has a web server to itself, so nothing that operators see can be reached through it. */
public final class IngestService implements AutoCloseable {
    private final WebApplication application;

    public IngestService(ApplicationContext shared, Supplier<Tokens> tokens, InetSocketAddress address) {
        application = new WebApplication(IngestConfiguration.class, "ingest.properties", address, beans -> {
            beans.setParent(shared);
            beans.getBeanFactory().registerSingleton("tokens", tokens);
        });
    }

    public void start() {
        application.start();
    }

    /** Whether a post would be taken now. */
    public boolean isReady() {
        Optional<PostWriter> writer = application.bean(PostWriter.class).filter(PostWriter::isReady);
        Optional<SpamFilter> filter = application.bean(SpamFilter.class).filter(SpamFilter::hasBeenRead);
        return writer.isPresent() && filter.isPresent();
    }

    /** Stops the service after answering the posts that are under way. */
    @Override
    public void close() {
        application.close();
    }
}
