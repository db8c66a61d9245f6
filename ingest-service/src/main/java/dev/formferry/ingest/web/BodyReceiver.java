package dev.formferry.ingest.web;

import dev.formferry.ingest.admission.BodyBudget;
import dev.formferry.ingest.admission.ThreadBudget;
import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.reading.TextFilter;
import dev.formferry.ingest.refusal.Reason;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.Problem;
import dev.formferry.model.time.Stopwatch;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.util.ContentCachingResponseWrapper;

/** Takes in a body as it arrives, and dispatches the request again when it is whole and has its turn. No thread waits for either. */
final class BodyReceiver implements ReadListener, AsyncListener {
    private static final Logger log = LoggerFactory.getLogger(BodyReceiver.class);

    /** For a whole upload on a poor line. */
    private static final Duration LONGEST_UPLOAD = Duration.ofMinutes(15);

    /** Shorter than the connector's time-out, after which nothing can be answered any more. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(20);

    private static final Duration LONGEST_WAIT_FOR_A_TURN = Duration.ofSeconds(20);

    /** A browser reads no answer before it has sent everything, so after a refusal this much is read and dropped. */
    private static final long MOST_DISCARDED = 128L * 1024 * 1024;

    /** A person's post is read for its text up to this size, which a phone's video stays below. */
    private static final long MOST_FILTERED = 2L * 1024 * 1024 * 1024;

    /** The request attribute with the refusal of a body of which only the text was kept. */
    static final String TOO_LARGE = "tooLarge";

    private static final ThreadLocal<byte[]> BUFFER = ThreadLocal.withInitial(() -> new byte[16 * 1024]);

    private final AsyncContext async;
    private final ServletInputStream in;
    private final HttpServletResponse response;
    private final Body body;
    private final Terms terms;

    private boolean large;
    private boolean whole;

    /** The turn comes on another request's thread, so it and the time-out set this under the lock. */
    private volatile boolean answered;

    private boolean dispatched;

    private long discarded;

    /** Set while a body that is too large is read for its text alone. */
    private @Nullable TextFilter filter;

    /**
     * @param person whether the answer is a page, which can give the text of a refused post back
     * @param screening may refuse a body once it turns out to be large
     * @param refuse writes the answer to a body that is not taken
     */
    record Terms(
            Stopwatch sinceStart,
            boolean person,
            Limits.BodyLimit limit,
            BodyBudget.Share share,
            ThreadBudget.Turn turn,
            Runnable screening,
            BiConsumer<Refusal, HttpServletResponse> refuse) {}

    private BodyReceiver(AsyncContext async, Body body, Terms terms) throws IOException {
        this.async = async;
        this.in = async.getRequest().getInputStream();
        this.response = (HttpServletResponse) async.getResponse();
        this.body = body;
        this.terms = terms;
    }

    /**
     * Reads the bytes that have already arrived, and returns whether the body is complete. Most posts come in one
     * packet.
     */
    static boolean takeWhatIsThere(HttpServletRequest request, Body body) throws IOException {
        long declared = request.getContentLengthLong();
        ServletInputStream in = request.getInputStream();
        while (declared <= Body.IN_MEMORY && body.size() < declared && in.available() > 0) {
            body.write(BUFFER.get(), 0, in.read(BUFFER.get()));
        }
        return body.size() == declared;
    }

    static void awaitTheRest(AsyncContext async, Body body, Terms terms) throws IOException {
        BodyReceiver receiver = new BodyReceiver(async, body, terms);
        async.addListener(receiver);
        async.setTimeout(LONGEST_SILENCE.toMillis());
        try {
            receiver.start((HttpServletRequest) async.getRequest());
        } catch (Refusal refusal) {
            receiver.refuse(refusal);
        }
        receiver.in.setReadListener(receiver);
    }

    private void start(HttpServletRequest request) {
        long declared = request.getContentLengthLong();
        if (terms.person && declared > terms.limit.bytes() && declared <= MOST_FILTERED) {
            filter = TextFilter.of(String.valueOf(request.getContentType()), body)
                    .orElse(null);
        }
        if (filter != null) {
            request.setAttribute(TOO_LARGE, terms.limit.refusal().get());
        }
        expect(filter == null ? declared : terms.limit.bytes());
    }

    private void expect(long size) {
        if (size > terms.limit.bytes()) {
            throw terms.limit.refusal().get();
        }
        if (size > Body.IN_MEMORY && !large) {
            large = true;
            terms.screening.run();
            terms.share.spool();
        }
    }

    @Override
    public void onDataAvailable() throws IOException {
        // Tomcat measures the time-out from the start of the request, but lets it be changed at any moment.
        Duration allowed = LONGEST_SILENCE.plus(terms.sinceStart.elapsed());
        async.setTimeout(Math.min(allowed.toMillis(), LONGEST_UPLOAD.toMillis()));
        byte[] buffer = BUFFER.get();
        int length;
        while (!in.isFinished() && in.isReady() && (length = in.read(buffer)) >= 0) {
            if (answered) {
                discarded += length;
                if (discarded > MOST_DISCARDED) {
                    async.complete();
                    return;
                }
            } else {
                keep(buffer, length);
            }
        }
    }

    private void keep(byte[] buffer, int length) throws IOException {
        try {
            if (filter != null) {
                terms.share.received(filter.append(buffer, length));
                return;
            }
            expect(body.size() + length);
            terms.share.received(length);
            body.write(buffer, 0, length);
        } catch (Refusal refusal) {
            refuse(refusal);
        } catch (IOException diskFailure) {
            log.error("A post was refused because a temporary file failed: {}", Problem.reason(diskFailure));
            refuse(Refusal.unavailable());
        }
    }

    @Override
    public void onAllDataRead() throws IOException {
        if (answered) {
            async.complete();
        } else {
            if (filter != null) {
                filter.finish();
            }
            whole = true;
            async.setTimeout(
                    LONGEST_WAIT_FOR_A_TURN.plus(terms.sinceStart.elapsed()).toMillis());
            terms.turn.await(this::dispatch);
        }
    }

    private synchronized void dispatch() {
        if (answered) {
            return;
        }
        answered = true;
        dispatched = true;
        try {
            async.dispatch();
        } catch (IllegalStateException endedMeanwhile) {
            terms.turn.close();
        }
    }

    private void refuse(Refusal refusal) throws IOException {
        answered = true;
        body.close();
        terms.share.discard();
        response.setHeader("Connection", "close");
        ContentCachingResponseWrapper answer = new ContentCachingResponseWrapper(response);
        terms.refuse.accept(refusal, answer);
        // The length comes last: Tomcat closes the input when a write reaches it, and the rest could not be drained.
        response.setBufferSize(answer.getContentSize() + 1);
        response.getOutputStream().write(answer.getContentAsByteArray());
        response.setContentLength(answer.getContentSize());
        response.flushBuffer();
    }

    @Override
    public synchronized void onError(Throwable clientLeft) {
        if (!answered) {
            // Left alone, the server would end the exchange with an empty 200.
            answered = true;
            response.setStatus(408);
            response.setHeader("Connection", "close");
        }
        async.complete();
    }

    @Override
    public synchronized void onTimeout(AsyncEvent event) throws IOException {
        if (dispatched) {
            return;
        }
        if (!answered) {
            refuse(whole ? Refusal.busy() : Refusal.saying(Reason.TIMEOUT, "stalled"));
        }
        async.complete();
    }

    @Override
    public void onComplete(AsyncEvent event) throws IOException {
        terms.turn.close();
        terms.share.close();
        body.close();
    }

    @Override
    public void onError(AsyncEvent event) throws IOException {
        onComplete(event);
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
