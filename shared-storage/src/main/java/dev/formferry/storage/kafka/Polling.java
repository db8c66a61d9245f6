package dev.formferry.storage.kafka;

import java.time.Duration;

/**
 * How often a process that has nothing to do turns to Kafka. A fetch that waits at the broker returns as soon as a record
 * arrives, so none of these times delays a post or its mail.
 *
 * @param secondsPerLook the time between two checks of whether Kafka answers and which topics it has
 * @param heartbeat the workers' heartbeat, and so how long a worker may take to hear that another has joined or left
 * @param postsWait how long a fetch from {@code submissions} waits. A partition that was just taken over waits behind it
 * @param retriesWait how long a fetch from the retry topics waits. A partition that was just resumed waits behind it
 * @param tablesWait how long a fetch for the tables or the index waits. A partition with a new leader waits behind it
 */
public record Polling(
        int secondsPerLook, Duration heartbeat, Duration postsWait, Duration retriesWait, Duration tablesWait) {
    /** For a Kafka that can go away, and on which workers take over from each other. */
    public static final Polling SHARED_KAFKA = new Polling(
            1, Duration.ofSeconds(1), Duration.ofMillis(1_500), Duration.ofSeconds(1), Duration.ofSeconds(2));

    /** For a broker in the same process, which is there for as long as the process is. */
    public static final Polling OWN_BROKER = new Polling(
            4, Duration.ofMillis(2_500), Duration.ofSeconds(6), Duration.ofSeconds(4), Duration.ofSeconds(6));

    /** Whether it is the turn of something that is to be done every so many seconds, or else at every look. */
    boolean isTurnOf(int seconds, long look) {
        return look % Math.max(1, seconds / secondsPerLook) == 0;
    }
}
