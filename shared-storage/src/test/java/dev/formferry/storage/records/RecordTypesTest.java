package dev.formferry.storage.records;

import static dev.formferry.storage.records.RecordTypes.CANCELLATION;
import static dev.formferry.storage.records.RecordTypes.CLAIM;
import static dev.formferry.storage.records.RecordTypes.CORRECTION;
import static dev.formferry.storage.records.RecordTypes.DEAD_LETTER;
import static dev.formferry.storage.records.RecordTypes.DELIVERY_REPORT;
import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static dev.formferry.storage.records.RecordTypes.OUTCOME;
import static dev.formferry.storage.records.RecordTypes.RESTORE;
import static dev.formferry.storage.records.RecordTypes.RETRY_REQUEST;
import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static dev.formferry.storage.records.RecordTypes.TROUBLE_REPORT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Channel;
import dev.formferry.model.text.Resources;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

/** Each kind is stored exactly as the releases stored it. */
class RecordTypesTest {
    private static final Topics TOPICS = new Topics("");
    private static final Instant AT = Instant.parse("2030-01-02T03:04:05.678Z");

    @Test
    void theReleasedSamplesOpenWholeAsTheirKinds() {
        Map.of(
                        "submission",
                        SUBMISSION,
                        "outcome",
                        OUTCOME,
                        "retry",
                        RecordTypes.retry(Channel.MAIL, 1),
                        "unreadable",
                        DEAD_LETTER,
                        "worker",
                        TROUBLE_REPORT,
                        "claim",
                        CLAIM,
                        "correction",
                        CORRECTION,
                        "delivery-report",
                        DELIVERY_REPORT)
                .forEach((name, type) -> assertRoundTrip(type, Resources.text("records/v1/" + name + ".json")));
    }

    @Test
    void aMemoHoldsOnlyTexts() {
        assertStored(
                NOTICE,
                "held/jobs",
                new Notice(List.of("a@example.com", "b@example.com"), "Hi", "Text", AT),
                "workers notice/held/jobs",
                """
                {"version":1,"memo":{"to":"a@example.com\\nb@example.com","subject":"Hi","text":"Text","until":"2030-01-02T03:04:05.678Z"}}""");
        assertStored(RESTORE, RecordType.ONLY, new UnfinishedRestore("x"), "workers restore", """
                {"version":1,"memo":{"archive":"x"}}""");
    }

    @Test
    void kindsThatBorrowAnothersPartStillDo() {
        assertStored(RETRY_REQUEST, RecordType.ONLY, new RetryRequest(AT), "workers retry", """
                {"version":1,"report":{"worker":"operator","since":"2030-01-02T03:04:05.678Z"}}""");
        assertStored(CANCELLATION, "id", new Cancellation("id", "contact", AT), "cancelled id", """
                {"version":1,"outcome":{"id":"id","form":"contact","destination":"mail","state":"erased","step":0,
                "at":"2030-01-02T03:04:05.678Z","history":{"count":0,"attempts":[],"reached":[]},"trail":{}}}""");
    }

    record Sample(
            boolean flag,
            long number,
            Set<String> words,
            @Nullable Double score) {}

    @Test
    void aMemoMayLackWhatIsOptionalAndHoldWhatALaterReleaseAdds() {
        RecordType<Sample> type = RecordKind.TROUBLE_REPORT.memo(Sample.class);

        assertStored(type, "key", new Sample(true, -1, Set.of(), 1.25E-7), "workers key", """
                {"version":1,"memo":{"flag":"true","number":"-1","words":"","score":"1.25E-7"}}""");
        assertThat(type.read(memo("flag", "false", "number", "7", "words", "a b", "later", "x")))
                .contains(new Sample(false, 7, Set.of("a", "b"), null));
        assertThat(type.read(memo("flag", "false", "number", "7"))).isEmpty();
        assertThat(type.read(memo("flag", "false", "number", "seven", "words", "")))
                .isEmpty();
        assertThat(type.read(null)).isEmpty();
    }

    private static byte[] memo(String... pairs) {
        return Envelope.ofMemo(IntStream.range(0, pairs.length / 2)
                        .boxed()
                        .collect(toMap(i -> pairs[2 * i], i -> pairs[2 * i + 1])))
                .toBytes();
    }

    private static <V> void assertRoundTrip(RecordType<V> type, String json) {
        byte[] written = type.bytesOf(type.read(json.getBytes(UTF_8)).orElseThrow());
        assertThat(JsonMapper.shared().readTree(written))
                .isEqualTo(JsonMapper.shared().readTree(json));
    }

    private static <V> void assertStored(RecordType<V> type, String key, V value, String place, String json) {
        ProducerRecord<String, byte[]> record = type.put(key, value).in(TOPICS);
        assertThat(record.topic() + " " + record.key()).isEqualTo(place);
        assertThat(type.read(json.getBytes(UTF_8))).contains(value);
        assertRoundTrip(type, json);
    }
}
