package dev.formferry.worker.engine;

import dev.formferry.model.kafka.Table;
import java.time.Duration;
import java.util.Map;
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

    void assigned(boolean first) {
        held = first;
        heldLast = first;
    }

    void lost() {
        held = false;
    }

    /**
     * The work that waits in this table for the leader, and so none for any other worker. The table catches up first, since
     * another worker may have led until a moment ago and done some of the work.
     */
    public <V> Map<String, V> workIn(Table<V> table) {
        return held && table.size() > 0 && table.catchUp(Duration.ZERO) ? table.all() : Map.of();
    }
}
