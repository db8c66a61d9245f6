package dev.formferry.worker.engine;

import dev.formferry.model.records.Channel;

/**
 * What a channel gives the engine to send with. Deliveries leave by outlets, such as relays. Each outlet has its own senders
 * and its own room in the queue, so one that is stopped holds up no other.
 */
public interface Carrier {

    Channel channel();

    /** Names the outlet by which a form's deliveries leave. The answer may change at any time. */
    default String outletOf(String formKey) {
        return "";
    }

    /** How many deliveries may be under way at once by this outlet. It may change at any time. */
    int width(String outlet);

    /** How many deliveries to one destination of one form may be under way at once. */
    default int widthPerLane() {
        return Integer.MAX_VALUE;
    }

    /** Returns the agent for one of the outlet's sending threads. */
    DeliveryAgent newAgent(String outlet);
}
