package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;

/** What a channel gives the engine to send with. */
public interface Carrier {
    Channel channel();

    /** How many deliveries may be under way at once. It may change at any time. */
    int width();

    /** How many of those may go to one form's destination. */
    default int widthPerTarget() {
        return Integer.MAX_VALUE;
    }

    /** For one sending thread. */
    DeliveryAgent newAgent();
}
