package dev.formferry.worker.engine;

import dev.formferry.storage.records.Delivery;

/** Carries deliveries one at a time. Each sending thread has its own. */
public interface DeliveryAgent extends AutoCloseable {
    /**
     * Takes the turn to send, if it has come. It is asked only while a delivery is waiting.
     *
     * @param sentBack the delivery has had a turn, and was sent back to wait in the queue
     */
    Turn requestTurn(boolean sentBack);

    /** Returns the turn of a job that needed no sending. During a pause each turn is a trial, and trials are rare. */
    default void giveBackTurn() {}

    Verdict deliver(Delivery delivery);

    /** Called now and then while there is nothing to carry. */
    default void idle() {}

    @Override
    default void close() {}
}
