package dev.formferry.worker.engine;

import dev.formferry.model.time.TimeSource;

public final class TestLeaders {
    private TestLeaders() {}

    public static Leadership leading(TimeSource time) {
        Leadership leadership = new Leadership(time);
        leadership.assigned(true);
        return leadership;
    }
}
