package dev.formferry.ingest;

import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.claims.Claims;
import dev.formferry.ingest.http.PublicServer;
import dev.formferry.ingest.publishing.HastyProducer;
import dev.formferry.ingest.publishing.Publisher;
import dev.formferry.model.Platform;
import dev.formferry.model.tokens.Tokens;
import java.net.InetSocketAddress;
import java.util.function.Supplier;

/** The public port. It has a web server to itself, so nothing that operators see can be reached through it. */
public final class IngestService implements AutoCloseable {
    private final HastyProducer producer;
    private final Claims claims;
    private final PublicServer server;

    public IngestService(Platform platform, Supplier<Tokens> tokens, InetSocketAddress address) {
        producer = new HastyProducer(platform.kafka());
        claims = new Claims(platform, producer);
        Acceptance acceptance = new Acceptance(
                platform, new Admission(tokens, platform.clock()), new Publisher(platform, producer), claims);
        server = new PublicServer(
                address, new Routes(platform.config(), new PostHandler(platform, acceptance), platform.clock()));
    }

    public void start() {
        producer.start();
        claims.start();
        server.start();
    }

    /** Whether a post would be taken now. */
    public boolean isReady() {
        return producer.isReady();
    }

    @Override
    public void close() {
        server.close();
        claims.close();
        producer.close();
    }
}
