package dev.formferry.operations.backup;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.records.Submission;
import dev.formferry.storage.forms.ClientsShare;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Topics;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.tokens.Tokens;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** What a backup of one client takes. Whatever is not known to be that client's stays out. */
public final class ClientPart {
    private final ClientsShare share;
    private final ClientConfig config;
    private final List<Tokens.Token> fileTokens;
    private final Set<String> consoleTokens;
    private final Set<String> ids = new HashSet<>();

    /** The keys under which a record was taken that a record of another client's form may replace. */
    private final Set<String> taken = new HashSet<>();

    public ClientPart(String client, Forms forms, Tokens ofTheFile) {
        InForce now = forms.inForce();
        this.share = ClientsShare.of(client, now);
        this.config = new ClientConfig(client, forms.file(), now.config());
        Predicate<Tokens.Token> own = token -> share.keys().contains(now.keyOf(token.form()));
        this.fileTokens = now.valid(ofTheFile).tokens().stream().filter(own).toList();
        this.consoleTokens = now.valid(forms.tokens()).tokens().stream()
                .filter(own)
                .map(Tokens.Token::id)
                .collect(toSet());
    }

    String client() {
        return share.client();
    }

    /** The environment variables that the archive's configuration needs. */
    public Set<String> variables() {
        return config.variables();
    }

    void writeConfig(ArchiveWriter archive) throws IOException {
        archive.bytes(ArchiveWriter.CONFIG + ConfigFiles.MAIN, config.yaml().getBytes(UTF_8));
        if (!fileTokens.isEmpty()) {
            archive.bytes(
                    ArchiveWriter.CONFIG + TokenFile.NAME,
                    TokenFile.format(fileTokens).getBytes(UTF_8));
        }
    }

    /** The claims are copied before the submissions, and name their owners only by id. */
    void findSubmissions(TopicReader reader, Topics topics) {
        reader.catchUp(topics.submissions(), new HashMap<>(), record -> isOwnSubmission(record.value()));
    }

    /** Returns the record, a tombstone in its place, or nothing. */
    Optional<StoredRecord> take(Topic topic, ConsumerRecord<String, byte[]> record) {
        RecordKind kind = RecordKind.of(topic, String.valueOf(record.key())).orElse(null);
        if (kind == null || record.key() == null) {
            return Optional.empty();
        }
        boolean own = record.value() != null && isOwn(kind, record.key(), record.value());
        if (own && !topic.isOfSubmissions() && topic != Topic.CLAIMS) {
            taken.add(topic + record.key());
        }
        // A tombstone during the backup must follow the record that has been copied already.
        boolean ends = taken.contains(topic + record.key())
                || (record.value() == null && ids.contains(ownerIn(kind, record.key())));
        return own
                ? Optional.of(StoredRecord.of(record))
                : Optional.of(new StoredRecord(
                                record.partition(), record.offset(), record.timestamp(), record.key(), null))
                        .filter(any -> ends);
    }

    private boolean isOwn(RecordKind kind, String key, byte[] value) {
        return switch (kind) {
            case SUBMISSION -> isOwnSubmission(value);
            case SITE_TOKEN -> consoleTokens.contains(kind.firstStepIn(key));
            case DATA_FEATURE -> true;
            default ->
                kind.owner() != RecordKind.Owner.INSTALLATION
                        && (ids.contains(ownerIn(kind, key)) || share.includes(kind, key, value));
        };
    }

    /** The id of the submission that a record belongs to, if it belongs to one. */
    private static String ownerIn(RecordKind kind, String key) {
        String[] steps = key.split("/", -1);
        return kind == RecordKind.CLAIM && steps.length > 1 ? steps[1] : kind.firstStepIn(key);
    }

    private boolean isOwnSubmission(byte @Nullable [] value) {
        Optional<Submission> own =
                SUBMISSION.read(value).filter(post -> share.keys().contains(post.formKey()));
        own.ifPresent(post -> ids.add(post.id()));
        return own.isPresent();
    }
}
