package dev.formferry.storage.records;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.formferry.model.records.Claim;
import dev.formferry.model.records.Correction;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Outcome;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.WorkerReport;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * The stored form of every Kafka record. Each kind of record fills one or two of the parts and leaves the others out.
 * Formferry itself reads and writes through a {@code RecordType}, which knows the parts of its kind.
 *
 * @param unreadable in a dead letter, the bytes of a record that the worker could not read
 * @param memo the components of a kind that has no part of its own, each as a text
 */
public record Envelope(
        int version,
        @Nullable Submission submission,
        @Nullable Outcome outcome,
        byte @Nullable [] unreadable,
        @Nullable WorkerReport report,
        @Nullable Claim claim,
        @Nullable DeliveryReport deliveryReport,
        @Nullable Map<String, String> memo,
        @Nullable Correction correction) {
    /** Raised only when an older release would misread a record. Unknown properties are ignored. */
    public static final int VERSION = 1;

    private static final JsonMapper JSON = JsonMapper.builder()
            .changeDefaultPropertyInclusion(inclusion -> inclusion.withValueInclusion(JsonInclude.Include.NON_NULL))
            .disable(
                    DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .build();

    public Envelope(
            int version,
            @Nullable Submission submission,
            @Nullable Outcome outcome,
            byte @Nullable [] unreadable,
            @Nullable WorkerReport report,
            @Nullable Claim claim) {
        this(version, submission, outcome, unreadable, report, claim, null, null, null);
    }

    public static Envelope of(DeliveryReport report) {
        return new Envelope(VERSION, null, null, null, null, null, report, null, null);
    }

    public static Envelope of(Correction correction) {
        return new Envelope(VERSION, null, null, null, null, null, null, null, correction);
    }

    public static Envelope ofMemo(Map<String, String> memo) {
        return new Envelope(VERSION, null, null, null, null, null, null, memo, null);
    }

    public static Envelope of(Submission submission) {
        return new Envelope(VERSION, submission, null, null, null, null);
    }

    public static Envelope of(Outcome outcome) {
        return new Envelope(VERSION, null, outcome, null, null, null);
    }

    public static Envelope of(Submission submission, Outcome outcome) {
        return new Envelope(VERSION, submission, outcome, null, null, null);
    }

    public static Envelope of(byte[] unreadable, Outcome outcome) {
        return new Envelope(VERSION, null, outcome, unreadable, null, null);
    }

    public static Envelope of(WorkerReport report) {
        return new Envelope(VERSION, null, null, null, report, null);
    }

    public static Envelope of(Claim claim) {
        return new Envelope(VERSION, null, null, null, null, claim);
    }

    public byte[] toBytes() {
        return JSON.writeValueAsBytes(this);
    }

    public static Envelope read(byte[] bytes) throws Unreadable {
        try {
            Envelope envelope = JSON.readValue(bytes, Envelope.class);
            checkVersion(envelope == null ? 0 : envelope.version);
            return envelope;
        } catch (JacksonException malformed) {
            checkVersion(versionOf(bytes));
            // Jackson's own message would quote the visitor's text into logs.
            throw new Unreadable("The record does not have the shape of format version " + VERSION);
        }
    }

    /** Returns empty for a tombstone or an unreadable record. Only the worker reports unreadable records. */
    public static Optional<Envelope> tryRead(byte @Nullable [] bytes) {
        try {
            return bytes == null ? Optional.empty() : Optional.of(read(bytes));
        } catch (Unreadable unreadable) {
            return Optional.empty();
        }
    }

    private static int versionOf(byte[] bytes) throws Unreadable {
        try {
            return JSON.readTree(bytes).path("version").asInt(0);
        } catch (JacksonException malformed) {
            throw new Unreadable("The record is not JSON");
        }
    }

    private static void checkVersion(int version) throws Unreadable {
        if (version < 1) {
            throw new Unreadable("The record has no format version");
        }
        if (version > VERSION) {
            throw new Unreadable("The record has format version " + version
                    + ", from a newer release; upgrade the workers and replay it");
        }
    }

    public static final class Unreadable extends Exception {
        public Unreadable(String reason) {
            super(reason);
        }
    }
}
