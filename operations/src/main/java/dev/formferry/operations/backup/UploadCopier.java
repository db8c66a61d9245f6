package dev.formferry.operations.backup;

import static dev.formferry.storage.records.RecordTypes.SUBMISSION;
import static java.util.stream.Collectors.toSet;

import dev.formferry.model.Problem;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.text.Text;
import dev.formferry.storage.files.FileStore;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.Cancellation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Copies the submissions' uploads into an archive, and knows which of them it could not get whole. */
final class UploadCopier {
    /** A store that is down fails slowly, and the records matter more than the uploads. */
    private static final int FAILURES_IN_A_ROW = 10;

    private final FileStore files;
    private final Path spool;
    private final Map<Upload, String> failures = new LinkedHashMap<>();
    private int inARow;

    private record Upload(String submission, String key) {}

    /** @param spool a file to copy through, since an entry's size must be known before its content */
    UploadCopier(FileStore files, Path spool) {
        this.files = files;
        this.spool = spool;
    }

    void copy(Submission submission, ArchiveWriter archive) throws IOException {
        for (StoredFile file : submission.files()) {
            Optional<String> failure = fetch(file);
            if (failure.isEmpty()) {
                archive.upload(file.key(), spool);
                if (Files.size(spool) != file.size()) {
                    failure = Optional.of("has " + Text.count(Files.size(spool), "byte") + " in place of " + file.size()
                            + ", and is saved as it is");
                }
            }
            failure.ifPresent(why -> failures.put(new Upload(submission.id(), file.key()), why));
        }
    }

    /** Copies an upload into the spool file. Returns the reason if that fails. */
    private Optional<String> fetch(StoredFile file) {
        if (inARow >= FAILURES_IN_A_ROW) {
            return Optional.of("was not tried, since the file store keeps failing");
        }
        try (InputStream content = files.open(file.key());
                OutputStream out = AboveTheFloor.to(spool)) {
            content.transferTo(out);
            inARow = 0;
            return Optional.empty();
        } catch (NoSuchFileException missing) {
            return Optional.of("is missing");
        } catch (AccessDeniedException refused) {
            return Optional.of("cannot be read (permission denied)");
        } catch (IOException failure) {
            inARow++;
            return Optional.of("cannot be read (" + Problem.reason(failure) + ")");
        }
    }

    /** Adds the failed uploads to the gaps, except those of erased submissions, which are meant to be gone. */
    void addFailuresTo(Gaps gaps, KafkaClients clients, TopicReader reader) {
        if (failures.isEmpty()) {
            return;
        }
        Table<Instant> cancelled = clients.tables().of(Cancellation.UP_TO).current();
        Map<String, List<StoredFile>> stillOwned = reader.lastOf(
                reader.partitions(clients.topics().submissions()),
                failures.keySet().stream().map(Upload::submission).collect(toSet()),
                record -> SUBMISSION
                        .read(record.value())
                        .filter(post -> !Cancellation.covers(cancelled.get(post.id()), post.receivedAt()))
                        .map(Submission::files)
                        .orElse(List.of()));
        failures.forEach((upload, why) -> {
            if (stillOwned.getOrDefault(upload.submission, List.of()).stream()
                    .anyMatch(file -> file.key().equals(upload.key))) {
                gaps.add("The upload " + files.locate(upload.key) + " of the submission " + upload.submission + " "
                        + why + ".");
            }
        });
    }
}
