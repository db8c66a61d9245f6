package dev.formferry.worker.mail;

import dev.formferry.worker.engine.Verdict;

/** Who else has to wait because of a failure, and the verdict on the mail that met it. */
record Blame(Party party, Verdict verdict) {
    enum Party {
        /** Other mail goes on. */
        NOBODY,
        SENDER,
        RATE,
        RELAY
    }

    static Blame nobody(Verdict verdict) {
        return new Blame(Party.NOBODY, verdict);
    }
}
