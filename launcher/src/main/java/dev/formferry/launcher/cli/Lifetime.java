package dev.formferry.launcher.cli;

import dev.formferry.launcher.broker.BrokerLogin;
import dev.formferry.launcher.runtime.Logging;
import dev.formferry.launcher.runtime.Node;
import java.io.PrintWriter;
import java.lang.reflect.Proxy;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts a node, greets when it is ready, and stops it in order on Ctrl-C or SIGTERM. */
final class Lifetime {
    private static final Logger log = LoggerFactory.getLogger(Lifetime.class);

    private Lifetime() {}

    static void run(LogOptions logs, BrokerLogin login, PrintWriter out, Function<Node, Supplier<String>> assemble) {
        CountDownLatch stop = new CountDownLatch(1);
        onSignal("INT", stop);
        onSignal("TERM", stop);
        try (Node node = new Node(login)) {
            Supplier<String> greeting = assemble.apply(node);
            node.start();
            boolean stopped = false;
            while (!stopped && !node.isReady()) {
                stopped = stop.await(20, TimeUnit.MILLISECONDS);
            }
            if (!stopped && logs.format == Logging.Format.JSON) {
                log.info("{}", greeting.get());
            } else if (!stopped) {
                out.println(greeting.get());
            }
            stop.await();
            log.info("Stopping. Work that is under way is finished first; a second Ctrl-C does not wait.");
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        log.info("Stopped.");
    }

    /** A shutdown hook could do neither of two things: end with exit code 0, and notice a second signal. */
    private static void onSignal(String name, CountDownLatch stop) {
        try {
            // By reflection, because the compiler warns of this supported API and the warning cannot be switched off.
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object onSignal = Proxy.newProxyInstance(
                    Lifetime.class.getClassLoader(), new Class<?>[] {handler}, (proxy, method, arguments) -> {
                        if (stop.getCount() == 0 && name.equals("INT")) {
                            Runtime.getRuntime().halt(130);
                        }
                        stop.countDown();
                        return null;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), onSignal);
        } catch (ReflectiveOperationException unsupported) {
            log.warn("SIG{} will end this process at once; nothing accepted is lost by that.", name);
        }
    }
}
