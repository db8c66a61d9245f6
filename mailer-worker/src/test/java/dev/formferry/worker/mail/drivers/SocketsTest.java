package dev.formferry.worker.mail.drivers;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import org.junit.jupiter.api.Test;

class SocketsTest {
    @Test
    void whatIsWrittenWhileCorkedLeavesWithTheNextWriteAndNotBefore() throws IOException {
        Sockets sockets = new Sockets();
        try (ServerSocket relay = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket ours = sockets.createSocket()) {
            ours.connect(relay.getLocalSocketAddress());
            OutputStream out = ours.getOutputStream();

            sockets.setCorked(true);
            out.write("MAIL ".getBytes(US_ASCII));
            out.flush();
            sockets.setCorked(false);
            out.write("DATA ".getBytes(US_ASCII));
            out.write('.');
            sockets.setCorked(true);
            out.write(" never sent".getBytes(US_ASCII));
            out.flush();
            sockets.close();

            try (Socket theirs = relay.accept()) {
                assertThat(theirs.getInputStream()).hasContent("MAIL DATA .");
            }
        }
    }
}
