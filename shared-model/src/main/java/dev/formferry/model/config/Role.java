package dev.formferry.model.config;

import java.util.Locale;

/** What one of a client's people may do. Each role may do all that the roles before it may. */
public enum Role {
    /** Reads and searches submissions. */
    READER,
    /** Also exports, corrects, marks, sends again and erases. */
    VIEWER,
    /** Also changes what the client's console forms say and whom they mail, and who the client's people are. */
    MANAGER;

    public boolean includes(Role other) {
        return compareTo(other) >= 0;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
