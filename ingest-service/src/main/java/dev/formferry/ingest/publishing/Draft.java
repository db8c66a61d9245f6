package dev.formferry.ingest.publishing;

import static java.util.stream.Collectors.toSet;

import dev.formferry.ingest.answering.Redirects;
import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Violation;
import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.Upload;
import dev.formferry.model.config.WebAddress;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.model.records.SubmissionIds;
import dev.formferry.model.text.Text;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A post on its way to becoming a submission.
 *
 * @param content a digest of the form's name and all that would be kept
 */
public record Draft(
        Call call,
        Post post,
        List<Upload> uploads,
        Submission.Hints hints,
        String content,
        String freshId,
        Instant now) {
    private static final int LONGEST_SUBJECT = 1000;

    public static Draft of(Call call, Post post, Instant now) {
        if (post.uploads().stream().mapToLong(Upload::size).sum()
                > call.settings().uploadLimit().bytes()) {
            throw Limits.filesTooBig(call.settings().uploadLimit());
        }
        Submission.Hints hints = new Submission.Hints(
                post.control(Post.SUBJECT)
                        .map(subject -> Text.shorten(subject, LONGEST_SUBJECT))
                        .orElse(null),
                post.replyTo().orElse(null),
                Redirects.postingPage(call, post).map(WebAddress::origin).orElse(null));
        List<String> parts =
                new ArrayList<>(List.of(call.name(), String.valueOf(hints.subject()), String.valueOf(hints.replyTo())));
        for (Field field : post.kept()) {
            parts.add(field.values().size() + " " + field.name());
            parts.addAll(field.values());
        }
        post.uploads()
                .forEach(upload -> parts.addAll(List.of("file " + upload.field(), upload.name(), upload.sha256())));
        return new Draft(call, post, post.uploads(), hints, SubmissionIds.derive(parts), SubmissionIds.next(now), now);
    }

    public String idempotencyKey() {
        return call.request().header("idempotency-key");
    }

    /** Spam is kept though it breaks the rules, but not the files that do. */
    public Draft withoutFilesOf(List<Violation> violations) {
        Set<String> faulty = violations.stream().map(Violation::input).collect(toSet());
        return new Draft(
                call,
                post,
                uploads.stream()
                        .filter(upload -> !faulty.contains(upload.field()))
                        .toList(),
                hints,
                content,
                freshId,
                now);
    }

    /**
     * Under an idempotency key every process derives the same id, and the worker sends an id once. The content is part
     * of it, so a key that is used again for another message can never replace the first.
     */
    public String id(boolean spam) {
        return idempotencyKey().isEmpty()
                ? freshId
                : SubmissionIds.derive(List.of(idempotencyKey(), content, String.valueOf(spam)));
    }

    public Submission toSubmission(List<Destination> destinations, List<String> claims, @Nullable String spam) {
        String id = id(spam != null);
        List<StoredFile> files = IntStream.range(0, uploads.size())
                .mapToObj(i -> stored(uploads.get(i), id, i))
                .toList();
        return new Submission(
                id,
                call.name(),
                now.truncatedTo(ChronoUnit.MILLIS),
                post.kept(),
                files,
                hints,
                destinations,
                claims,
                !idempotencyKey().isEmpty(),
                spam);
    }

    /** Spread over folders by the id's random end. */
    private static StoredFile stored(Upload upload, String id, int index) {
        return new StoredFile(
                upload.field(),
                upload.name(),
                upload.type(),
                upload.size(),
                id.substring(id.length() - 2) + "/" + id + "-" + index);
    }
}
