package dev.formferry.model.testing;

import dev.formferry.model.records.Destination;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import java.time.Instant;
import java.util.List;

/** Submissions without the components that few tests care about. */
public final class TestPosts {
    private TestPosts() {}

    public static Submission submission(
            String id,
            String form,
            Instant receivedAt,
            List<Field> fields,
            List<StoredFile> files,
            Submission.Hints hints,
            List<Destination> destinations,
            List<String> claims,
            boolean repeatable,
            String spam) {
        return new Submission(
                id,
                form,
                receivedAt,
                fields,
                files,
                hints,
                destinations,
                claims,
                repeatable,
                spam,
                null,
                null,
                null,
                0);
    }

    public static Submission.Hints hints(String subject, String replyTo, String site) {
        return new Submission.Hints(subject, replyTo, site, null, null, null, null);
    }
}
