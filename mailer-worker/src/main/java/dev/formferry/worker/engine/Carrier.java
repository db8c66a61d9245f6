package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;

/** What a channel gives the engine to send with. */
public interface Carrier {
    Channel channel();

    /** How many deliveries may be under way at once. It may change at any time. */
    int width();

    /** How many deliveries to one destination of one form may be under way at once. */
    default int widthPerTarget() {
        return Integer.MAX_VALUE;
    }

    /** Returns the agent for one sending thread. */
    DeliveryAgent newAgent();
}
