package dev.formferry.worker.engine;

import org.springframework.stereotype.Component;

/** What only one worker is to do is done by the one that has the first partition of the mail. */
@Component
public final class Leadership {
    private volatile boolean held;
    private volatile boolean heldLast;

    public boolean isHeld() {
        return held;
    }

    /** When Kafka last said who has it. While Kafka is away nobody else can have got it. */
    public boolean wasHeldLast() {
        return heldLast;
    }

    public void assigned(boolean first) {
        held = first;
        heldLast = first;
    }

    public void lost() {
        held = false;
    }
}
