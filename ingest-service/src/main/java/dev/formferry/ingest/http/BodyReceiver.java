package dev.formferry.ingest.http;

import dev.formferry.model.Problem;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes in a body as it arrives, without a thread waiting for it, and hands it on when it is whole. */
final class BodyReceiver implements ReadListener, AsyncListener {
    private static final Logger log = LoggerFactory.getLogger(BodyReceiver.class);

    /** For a whole upload on a poor line. Silence is cut off much sooner, by the connector. */
    private static final Duration LONGEST_UPLOAD = Duration.ofMinutes(15);

    /** A browser reads no answer before it has sent everything, so after a refusal this much is read and dropped. */
    private static final long MOST_DISCARDED = 128L * 1024 * 1024;

    private static final ThreadLocal<byte[]> BUFFER = ThreadLocal.withInitial(() -> new byte[16 * 1024]);

    private final AsyncContext async;
    private final ServletInputStream in;
    private final HttpServletResponse response;
    private final PublicServer.AfterBody handling;
    private final Body body = new Body();
    private boolean answered;
    private long discarded;

    private BodyReceiver(HttpServletRequest request, HttpServletResponse response, PublicServer.AfterBody handling)
            throws IOException {
        this.async = request.startAsync();
        this.in = request.getInputStream();
        this.response = response;
        this.handling = handling;
    }

    static void receive(HttpServletRequest request, HttpServletResponse response, PublicServer.AfterBody handling)
            throws IOException {
        long declared = request.getContentLengthLong();
        if (declared >= 0
                && declared <= Body.IN_MEMORY
                && request.getInputStream().available() >= declared) {
            // Most posts come in one packet with their head, so there is nothing to wait for.
            try (Body whole = new Body()) {
                whole.append(request.getInputStream().readNBytes((int) declared), (int) declared);
                handling.handler().apply(whole).writeTo(response);
            }
            return;
        }
        BodyReceiver receiver = new BodyReceiver(request, response, handling);
        receiver.async.setTimeout(LONGEST_UPLOAD.toMillis());
        receiver.async.addListener(receiver);
        if (declared > handling.limit()) {
            receiver.answerEarly(handling.tooLarge().get());
        }
        receiver.in.setReadListener(receiver);
    }

    @Override
    public void onDataAvailable() throws IOException {
        byte[] buffer = BUFFER.get();
        int length;
        while (!in.isFinished() && in.isReady() && (length = in.read(buffer)) >= 0) {
            if (answered) {
                discarded += length;
                if (discarded > MOST_DISCARDED) {
                    async.complete();
                    return;
                }
            } else if (body.size() + length > handling.limit()) {
                answerEarly(handling.tooLarge().get());
            } else {
                keep(buffer, length);
            }
        }
    }

    private void keep(byte[] buffer, int length) throws IOException {
        try {
            body.append(buffer, length);
        } catch (IOException diskFailure) {
            log.error("A post was refused because a temporary file failed: {}", Problem.reason(diskFailure));
            answerEarly(handling.unavailable().get());
        }
    }

    @Override
    public void onAllDataRead() throws IOException {
        if (!answered) {
            answered = true;
            handling.handler().apply(body).writeTo(response);
        }
        async.complete();
    }

    private void answerEarly(Answer answer) throws IOException {
        answered = true;
        body.close();
        answer.with("Connection", "close").writeTo(response);
        response.flushBuffer();
    }

    @Override
    public void onError(Throwable clientLeftOrStalled) {
        giveUp();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        giveUp();
    }

    /** With a status of its own: left alone, the server would end the exchange with an empty 200. */
    private void giveUp() {
        if (!answered) {
            answered = true;
            response.setStatus(408);
            response.setHeader("Connection", "close");
        }
        async.complete();
    }

    @Override
    public void onComplete(AsyncEvent event) throws IOException {
        body.close();
    }

    @Override
    public void onError(AsyncEvent event) throws IOException {
        body.close();
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
