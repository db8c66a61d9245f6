package dev.formferry.ingest.http;

import jakarta.servlet.ServletRegistration;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.coyote.http11.AbstractHttp11Protocol;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.Shutdown;
import org.springframework.boot.web.server.WebServer;

/** Tomcat with one servlet. Bodies are parsed by our own readers, which keep order and legacy charsets. */
public final class PublicServer implements AutoCloseable {
    private static final Duration SILENCE = Duration.ofSeconds(20);
    private static final Duration GOODBYE = Duration.ofSeconds(10);

    private final InetSocketAddress address;
    private final Router router;
    private @Nullable WebServer server;

    @FunctionalInterface
    public interface Router {
        Handling route(Request request);
    }

    public sealed interface Handling {}

    public record Now(Answer answer) implements Handling {}

    public record AfterBody(
            long limit, Function<Body, Answer> handler, Supplier<Answer> tooLarge, Supplier<Answer> unavailable)
            implements Handling {}

    public PublicServer(InetSocketAddress address, Router router) {
        this.address = address;
        this.router = router;
    }

    public void start() {
        TomcatServletWebServerFactory factory = new TomcatServletWebServerFactory(address.getPort());
        if (!address.getAddress().isAnyLocalAddress()) {
            factory.setAddress(address.getAddress());
        }
        factory.setShutdown(Shutdown.GRACEFUL);
        factory.addConnectorCustomizers(connector -> {
            AbstractHttp11Protocol<?> http = (AbstractHttp11Protocol<?>) connector.getProtocolHandler();
            http.setConnectionTimeout((int) SILENCE.toMillis());
            // Longer than a proxy keeps an idle connection, or its next post could meet a closing one.
            http.setKeepAliveTimeout(130_000);
            http.setMaxKeepAliveRequests(-1);
            http.setAcceptCount(1024);
            // A site's cookies come along when we share its domain.
            http.setMaxHttpRequestHeaderSize(32 * 1024);
            http.setMaxHttpResponseHeaderSize(32 * 1024);
            http.setMaxSwallowSize(0);
        });
        server = factory.getWebServer(context -> {
            ServletRegistration.Dynamic servlet = context.addServlet("ingest", new Entry(router));
            servlet.setAsyncSupported(true);
            servlet.setLoadOnStartup(1);
            servlet.addMapping("/*");
        });
        server.start();
    }

    /** Answers the posts that are under way. */
    @Override
    public void close() {
        if (server != null) {
            CompletableFuture<Object> drained = new CompletableFuture<>();
            server.shutDownGracefully(drained::complete);
            drained.completeOnTimeout("late", GOODBYE.toSeconds(), TimeUnit.SECONDS)
                    .join();
            server.stop();
            server.destroy();
        }
    }

    private static final class Entry extends HttpServlet {
        private final transient Router router;

        Entry(Router router) {
            this.router = router;
        }

        @Override
        protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
            Handling handling = router.route(Request.of(request));
            if (handling instanceof AfterBody afterBody) {
                BodyReceiver.receive(request, response, afterBody);
            } else {
                ((Now) handling).answer().writeTo(response);
            }
        }
    }
}
