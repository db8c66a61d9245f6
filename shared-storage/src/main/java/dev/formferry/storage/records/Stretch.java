package dev.formferry.storage.records;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.Optional;

/**
 * Where one lane's records lie in one partition of a topic. Other lanes' records lie between them.
 *
 * @param first no record of the stretch has a lower offset
 * @param count how many records it had when they were counted. Kafka may have removed erased ones since
 * @param written no record of the stretch was written before this time, in epoch milliseconds
 */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
@JsonPropertyOrder({"lane", "first", "last", "count", "written"})
public record Stretch(Lane lane, long first, long last, int count, long written) {

    public static Stretch of(Lane lane, long offset, long written) {
        return new Stretch(lane, offset, offset, 1, written);
    }

    public Stretch plus(Stretch other) {
        return new Stretch(
                lane,
                Math.min(first, other.first),
                Math.max(last, other.last),
                count + other.count,
                Math.min(written, other.written));
    }

    /**
     * What is left of it from an offset on, if anything.
     *
     * @param passed how many of its records lie before that offset
     * @param writtenBy when the log's records before that offset were written
     */
    public Optional<Stretch> from(long offset, int passed, long writtenBy) {
        return offset > last
                ? Optional.empty()
                : Optional.of(new Stretch(lane, Math.max(first, offset), last, Math.max(1, count - passed), writtenBy));
    }
}
