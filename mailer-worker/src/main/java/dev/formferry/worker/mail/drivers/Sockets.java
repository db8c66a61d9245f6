package dev.formferry.worker.mail.drivers;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import javax.net.SocketFactory;
import javax.net.ssl.SSLSocketFactory;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/** Makes the socket of one connection and keeps hold of it, which the mail library does not allow otherwise. */
final class Sockets extends SocketFactory {
    private final ByteArrayOutputStream heldBack = new ByteArrayOutputStream();
    private @Nullable Socket socket;
    private volatile boolean corked;

    @Override
    public Socket createSocket() throws IOException {
        return hold(new Socket() {
            @Override
            public OutputStream getOutputStream() throws IOException {
                return new Corkable(super.getOutputStream());
            }
        });
    }

    /**
     * While the socket is corked, what is written is held back, and leaves in one packet with the first write after that. With
     * {@code security: tls} the library makes the socket itself, and each write leaves by itself.
     */
    void setCorked(boolean corked) {
        this.corked = corked;
    }

    private Socket hold(Socket created) throws SocketException {
        // Otherwise the end of each message waits for a delayed acknowledgement.
        created.setTcpNoDelay(true);
        socket = created;
        return created;
    }

    /** Until the next write. A relay may hold back one reply until the one before it is acknowledged. */
    void acknowledgeAtOnce() {
        try {
            requireNonNull(socket).setOption(ExtendedSocketOptions.TCP_QUICKACK, true);
        } catch (IOException | UnsupportedOperationException notOnThisSystem) {
            // The replies come a little later.
        }
    }

    void waitUpTo(Duration timeout) {
        try {
            requireNonNull(socket).setSoTimeout((int) timeout.toMillis());
        } catch (SocketException closed) {
            // The next read reports it.
        }
    }

    void close() {
        try {
            if (socket != null) {
                socket.close();
            }
        } catch (IOException alreadyGone) {
            // Closed is what was wanted.
        }
    }

    @Override
    public Socket createSocket(String host, int port) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress localHost, int localPort) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Socket createSocket(InetAddress address, int port, InetAddress localAddress, int localPort) {
        throw new UnsupportedOperationException();
    }

    /** Puts TLS over a connected socket. With {@code security: tls} this is the only place where that socket shows. */
    final class LayeredTls extends SSLSocketFactory {
        private final SSLSocketFactory tls;

        LayeredTls(SSLSocketFactory tls) {
            this.tls = tls;
        }

        @Override
        public Socket createSocket(Socket plain, String host, int port, boolean autoClose) throws IOException {
            return tls.createSocket(hold(plain), host, port, autoClose);
        }

        @Override
        public String[] getDefaultCipherSuites() {
            return tls.getDefaultCipherSuites();
        }

        @Override
        public String[] getSupportedCipherSuites() {
            return tls.getSupportedCipherSuites();
        }

        @Override
        public Socket createSocket(String host, int port) throws IOException {
            return tls.createSocket(host, port);
        }

        @Override
        public Socket createSocket(String host, int port, InetAddress local, int localPort) throws IOException {
            return tls.createSocket(host, port, local, localPort);
        }

        @Override
        public Socket createSocket(InetAddress host, int port) throws IOException {
            return tls.createSocket(host, port);
        }

        @Override
        public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) throws IOException {
            return tls.createSocket(host, port, local, localPort);
        }
    }

    private final class Corkable extends FilterOutputStream {
        Corkable(OutputStream socket) {
            super(socket);
        }

        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (!corked && heldBack.size() == 0) {
                out.write(bytes, offset, length);
                return;
            }
            heldBack.write(bytes, offset, length);
            if (!corked) {
                heldBack.writeTo(out);
                heldBack.reset();
            }
        }
    }
}
