package dev.formferry.worker.engine;

import dev.formferry.model.stored.Delivery;

/** Carries deliveries one at a time. Each sending thread has its own. */
public interface DeliveryAgent extends AutoCloseable {
    /**
     * Asked when a delivery is waiting: zero claims a turn, anything else is how long to wait before asking again.
     *
     * @param blockedBefore it has had a turn and was sent back to wait in the queue
     */
    long nanosUntilTurn(boolean blockedBefore);

    /** For a job that needed no sending after all. During a pause each turn is a probe, and they are rare. */
    default void giveBackTurn() {}

    Verdict deliver(Delivery delivery);

    /** Called now and then while there is nothing to carry. */
    default void idle() {}

    @Override
    default void close() {}
}
