package dev.formferry.launcher.runtime;

import dev.formferry.model.Problem;
import dev.formferry.storage.files.PrivateFolders;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tries the ports and the data folder before anything starts, so that a clash gives one sentence, not a stack trace. */
final class Reservations implements AutoCloseable {
    private final Map<Integer, String> ports = new HashMap<>();
    private final List<FileChannel> locks = new ArrayList<>();

    void port(InetSocketAddress socket, String option) {
        String other = ports.put(socket.getPort(), option);
        if (other != null) {
            throw new Problem("Port " + socket.getPort() + " is meant for both " + other + " and " + option
                    + ". Give each option a port of its own.");
        }
        // The probe binds but does not listen. A listening socket would accept and drop a post that a proxy is holding
        // for us.
        try (Socket probe = new Socket()) {
            probe.setReuseAddress(true);
            probe.bind(socket);
        } catch (IOException failure) {
            boolean taken = Problem.reason(failure).contains("in use");
            throw new Problem(
                    taken
                            ? "Port " + socket.getPort()
                                    + " is already in use; stop what uses it, or choose another with " + option + "."
                            : "Cannot listen on " + socket.getHostString() + ":" + socket.getPort() + " (" + option
                                    + "): " + Problem.reason(failure) + ".",
                    failure);
        }
    }

    /** The system drops the lock when the process ends, however it ends. */
    void folder(Path folder, String part) {
        try {
            FileChannel lock = FileChannel.open(
                    PrivateFolders.create(folder).resolve(part + ".lock"),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.WRITE);
            locks.add(lock);
            if (lock.tryLock() == null) {
                throw inUse(folder);
            }
            PrivateFolders.close(folder);
        } catch (OverlappingFileLockException ownProcess) {
            throw inUse(folder);
        } catch (IOException failure) {
            throw new Problem(
                    "Cannot use " + folder + " as the data folder: " + Problem.reason(failure) + ".", failure);
        }
    }

    private static Problem inUse(Path folder) {
        return new Problem("The data folder " + folder
                + " is in use by another Formferry; stop that one, or choose another folder with --data.");
    }

    @Override
    public void close() throws IOException {
        for (FileChannel lock : locks) {
            lock.close();
        }
    }
}
