package dev.formferry.worker.webhook;

import dev.formferry.worker.delivery.Result;
import java.util.function.Supplier;

/** One address. While it hangs it gets one call at a time, and its other deliveries move on to the retry tiers. */
final class Endpoint {
    private int calls;
    private boolean hanging;

    Result call(Supplier<WebhookClient.Called> call) {
        if (!enter()) {
            return new Result.Deferred("not called, because the endpoint did not answer the call before");
        }
        boolean timedOut = false;
        try {
            WebhookClient.Called called = call.get();
            timedOut = called.timedOut();
            return called.result();
        } finally {
            leave(timedOut);
        }
    }

    private synchronized boolean enter() {
        boolean admitted = !hanging || calls == 0;
        calls += admitted ? 1 : 0;
        return admitted;
    }

    private synchronized void leave(boolean timedOut) {
        calls--;
        hanging = timedOut;
    }
}
