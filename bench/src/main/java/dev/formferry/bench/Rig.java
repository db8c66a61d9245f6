package dev.formferry.bench;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A scratch folder and the processes of one scenario. Closing it ends them and removes the folder. */
final class Rig implements AutoCloseable {
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(19_000);

    /** On the disk and not in /tmp, which may be memory, where a sync costs nothing. */
    final Path folder = Files.createTempDirectory(
            Path.of("/var/tmp"),
            "formferry-bench",
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-xr-x")));

    private final Deque<Process> processes = new ConcurrentLinkedDeque<>();

    Rig() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> processes.forEach(Rig::kill)));
    }

    /** The one after it is kept free too, for a broker. */
    static int port() {
        return NEXT_PORT.getAndAdd(2);
    }

    Process start(String log, Map<String, String> environment, Object... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.of(command).map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(log).toFile());
        builder.environment().putAll(environment);
        processes.push(builder.start());
        return processes.element();
    }

    /** Runs a command to its end and returns what it printed. */
    String run(Object... command) throws IOException, InterruptedException {
        int exit = start("command.log", Map.of(), command).waitFor();
        String output = Files.readString(folder.resolve("command.log"));
        if (exit != 0) {
            throw new IOException(command[0] + " failed: " + output);
        }
        return output;
    }

    /** Copies a peer's files here, with its folder and ports filled in. */
    Path install(String peer, int port, int sinkPort) throws IOException {
        Path source = Path.of("bench", "peers", peer);
        Path target = folder.resolve(peer);
        try (Stream<Path> files = Files.walk(source)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy = target.resolve(source.relativize(file));
                Files.createDirectories(copy.getParent());
                Files.writeString(
                        copy,
                        Files.readString(file)
                                .replace("@FOLDER@", target.toString())
                                .replace("@PORT@", "" + port)
                                .replace("@SINK@", "" + sinkPort));
            }
        }
        return target;
    }

    static void waitUntil(String what, Duration patience, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.call()) {
            if (System.nanoTime() > deadline) {
                throw new TimeoutException("Waited in vain for " + what);
            }
            Thread.sleep(20);
        }
    }

    static void awaitPort(int port) throws Exception {
        waitUntil("port " + port, Duration.ofMinutes(1), () -> {
            try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
                return probe.isConnected();
            } catch (ConnectException notYet) {
                return false;
            }
        });
    }

    static double secondsSince(long nanos) {
        return (System.nanoTime() - nanos) / 1e9;
    }

    static void stop(Process process) {
        process.destroy();
        process.onExit().join();
    }

    static void kill(Process process) {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly().onExit().join();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    @Override
    public void close() throws IOException, InterruptedException {
        while (!processes.isEmpty()) {
            kill(processes.pop());
        }
        new ProcessBuilder("rm", "-rf", folder.toString()).start().waitFor();
    }
}
