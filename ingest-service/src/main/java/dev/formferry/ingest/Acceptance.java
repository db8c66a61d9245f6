package dev.formferry.ingest;

import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.admission.ClientAddresses;
import dev.formferry.ingest.admission.RateLimits;
import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.call.Violation;
import dev.formferry.ingest.publishing.Draft;
import dev.formferry.ingest.publishing.Publisher;
import dev.formferry.ingest.publishing.Repeats;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.rules.Validators;
import dev.formferry.ingest.spam.Captchas;
import dev.formferry.ingest.spam.SpamTraps;
import dev.formferry.model.Platform;
import dev.formferry.model.records.Submission;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides on a post that has been read: admit, validate, publish. */
final class Acceptance {
    private static final Logger log = LoggerFactory.getLogger(Acceptance.class);

    private final Platform platform;
    private final Admission admission;
    private final Captchas captchas;
    private final Publisher publisher;
    private final ClientAddresses clients = new ClientAddresses();
    private final RateLimits rateLimits = new RateLimits();
    private final Repeats repeats = new Repeats();
    private final Validators validators = new Validators();

    Acceptance(Platform platform, Admission admission, Captchas captchas, Publisher publisher) {
        this.platform = platform;
        this.admission = admission;
        this.captchas = captchas;
        this.publisher = publisher;
    }

    /** Returns the submission's id, and only once it is safe in Kafka. */
    String accept(Call call, Post post) {
        admission.admit(call);
        InetAddress client = clients.of(call);
        Draft draft = Draft.of(call, post, platform.clock().instant());
        Optional<String> caught = SpamTraps.catches(call.settings(), post);
        // Outside the rate limit, since the browser shows the answer to the second click.
        return repeats.once(draft, client, caught.isPresent(), () -> {
            rateLimits.count(call, client);
            List<Violation> violations = validators.of(call.settings()).check(post, draft.now());
            return caught.isPresent()
                    ? keepAsSpam(draft.withoutFilesOf(violations), caught.get())
                    : verifyAndPublish(draft, violations, client);
        });
    }

    private String keepAsSpam(Draft draft, String reason) {
        rateLimits.countSpam(draft.call());
        return publish(draft, reason);
    }

    private String verifyAndPublish(Draft draft, List<Violation> violations, InetAddress client) {
        if (!violations.isEmpty()) {
            throw Refusal.invalid(violations);
        }
        if (draft.post().isEmpty()) {
            throw new Refusal(Reason.EMPTY, "The form was sent without any field. Each input needs a name attribute.");
        }
        return captchas.guard(draft, client, doubt -> publish(draft, doubt.orElse(null)));
    }

    private String publish(Draft draft, @Nullable String spam) {
        Submission submission = draft.toSubmission(spam);
        publisher.publish(submission, draft.uploads());
        platform.meters()
                .counter(
                        "formferry.submissions.accepted",
                        "form",
                        submission.form(),
                        "spam",
                        String.valueOf(spam != null))
                .increment();
        if (spam != null) {
            log.info("{} ({}) is kept as spam: {}.", submission.id(), submission.form(), spam);
        }
        return submission.id();
    }
}
