package dev.formferry.ingest;

import dev.formferry.ingest.admission.Admission;
import dev.formferry.ingest.admission.ClientAddresses;
import dev.formferry.ingest.admission.RateLimits;
import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.call.Violation;
import dev.formferry.ingest.claims.Claims;
import dev.formferry.ingest.claims.UniqueValues;
import dev.formferry.ingest.publishing.Destinations;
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
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides on a post that has been read: admit, validate, publish. */
final class Acceptance {
    private static final Logger log = LoggerFactory.getLogger(Acceptance.class);

    private final Platform platform;
    private final Admission admission;
    private final Publisher publisher;
    private final Captchas captchas;
    private final UniqueValues uniqueValues;
    private final Destinations destinations;
    private final ClientAddresses clients = new ClientAddresses();
    private final RateLimits rateLimits = new RateLimits();
    private final Repeats repeats = new Repeats();
    private final Validators validators = new Validators();

    Acceptance(Platform platform, Admission admission, Publisher publisher, Claims claims) {
        this.platform = platform;
        this.admission = admission;
        this.publisher = publisher;
        this.captchas = new Captchas(claims);
        this.uniqueValues = new UniqueValues(claims);
        this.destinations = new Destinations(claims);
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
            if (caught.isPresent()) {
                rateLimits.countSpam(call);
                return keepAsSpam(draft.withoutFilesOf(violations), caught.get());
            }
            requireValid(draft, violations);
            return captchas.guard(
                    draft,
                    client,
                    doubt -> doubt.map(reason -> keepAsSpam(draft, reason)).orElseGet(() -> keep(draft)));
        });
    }

    private void requireValid(Draft draft, List<Violation> broken) {
        List<Violation> violations = Stream.concat(broken.stream(), uniqueValues.check(draft).stream())
                .toList();
        if (!violations.isEmpty()) {
            throw Refusal.invalid(violations);
        }
        if (draft.post().isEmpty()) {
            throw new Refusal(Reason.EMPTY, "The form was sent without any field. Each input needs a name attribute.");
        }
    }

    private String keep(Draft draft) {
        uniqueValues.claimAround(
                draft, claims -> publish(draft, draft.toSubmission(destinations.of(draft, false), claims, null)));
        return draft.id(false);
    }

    private String keepAsSpam(Draft draft, String reason) {
        publish(draft, draft.toSubmission(destinations.of(draft, true), List.of(), reason));
        log.info("{} ({}) is kept as spam: {}.", draft.id(true), draft.call().name(), reason);
        return draft.id(true);
    }

    private void publish(Draft draft, Submission submission) {
        publisher.publish(submission, draft.uploads());
        platform.meters()
                .counter(
                        "formferry.submissions.accepted",
                        "form",
                        submission.form(),
                        "spam",
                        String.valueOf(submission.spam() != null))
                .increment();
    }
}
