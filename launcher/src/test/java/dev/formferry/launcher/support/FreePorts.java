package dev.formferry.launcher.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Free loopback ports, below the range that the system hands to clients. Each of Maven's forks has its own. */
public final class FreePorts {
    private static final AtomicInteger NEXT = new AtomicInteger(10_000
            + Integer.getInteger("fork", 0) * 5_000
            + (int) (ProcessHandle.current().pid() % 3) * 1_500);

    private FreePorts() {}

    /** One whose successor is free too, as a broker needs. */
    public static int next() {
        return IntStream.generate(() -> NEXT.getAndAdd(2))
                .filter(port -> isFree(port) && isFree(port + 1))
                .findFirst()
                .orElseThrow();
    }

    public static InetSocketAddress socket(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    public static boolean listens(int port) {
        try (Socket probe = new Socket()) {
            probe.connect(socket(port));
            return true;
        } catch (IOException refused) {
            return false;
        }
    }

    private static boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(socket(port));
            return true;
        } catch (IOException taken) {
            return false;
        }
    }
}
