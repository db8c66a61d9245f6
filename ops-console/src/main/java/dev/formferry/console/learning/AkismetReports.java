package dev.formferry.console.learning;

import dev.formferry.console.index.Indexed;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Marks;
import dev.formferry.console.index.Submissions;
import dev.formferry.model.Problem;
import dev.formferry.model.records.State;
import dev.formferry.model.records.Submission;
import dev.formferry.model.spam.Doubt;
import dev.formferry.model.time.Stopwatch;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import dev.formferry.storage.kafka.RecordWriter;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.spam.SpamMark;
import dev.formferry.web.outbound.Akismet;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Tells Akismet of the marks that contradict what it believes. What it has been told is kept in Kafka, so each is told once. */
@Component
final class AkismetReports {

    private static final Logger log = LoggerFactory.getLogger(AkismetReports.class);

    /** The key is the submission's id. */
    static final RecordType<Reported> REPORTED = RecordKind.AKISMET_REPORT.memo(Reported.class);

    /** A mark that could not be reported for so long is given up. */
    private static final Duration WORTH_REPORTING = Duration.ofDays(7);

    private static final Duration BETWEEN_TRIES = Duration.ofMinutes(1);

    record Reported(String form, boolean spam) {}

    private final Forms forms;

    private final TimeSource time;

    private final Indexer indexer;

    private final Marks marks;
    private final Submissions submissions;

    private final Tables tables;

    private final RecordWriter writer;

    private final Stopwatch sinceTry;

    /** The forms with a correction that Akismet has not taken. */
    private final Set<String> failing = new HashSet<>();

    private long reportedUpTo;

    AkismetReports(
            Forms forms,
            TimeSource time,
            Indexer indexer,
            Marks marks,
            Submissions submissions,
            Tables tables,
            RecordWriter writer) {
        this.forms = forms;
        this.time = time;
        this.indexer = indexer;
        this.marks = marks;
        this.submissions = submissions;
        this.tables = tables;
        this.writer = writer;
        this.sinceTry = time.stopwatch();
    }

    @Scheduled(fixedDelay = 2, timeUnit = TimeUnit.SECONDS)
    void reportIfDue() {
        if (forms.get().forms().values().stream().allMatch(form -> form.spam().akismet() == null)) {
            return;
        }
        long read = indexer.lessonsRead();
        boolean due = read != reportedUpTo || (!failing.isEmpty() && sinceTry.hasRun(BETWEEN_TRIES));
        if (due && indexer.isComplete() && indexer.awaitCurrent(Duration.ofSeconds(5))) {
            report();
            reportedUpTo = read;
        }
    }

    void report() {
        Map<String, Reported> reported = tables.of(REPORTED).current().all();
        InForce now = forms.inForce();
        now.config().forms().forEach((name, form) -> {
            if (form.spam().akismet() == null
                    || reportAll(now.keyOf(name), new Akismet(form.spam().akismet()), reported)) {
                failing.remove(name);
            }
        });
        sinceTry.restart();
    }

    /** Returns whether Akismet took them all. It stops at the first that fails. */
    private boolean reportAll(String form, Akismet akismet, Map<String, Reported> reported) {
        Map<String, SpamMark> marked = marks.of(form);
        Instant oldest = time.instant().minus(WORTH_REPORTING);
        Stream<String> unreported = marked.entrySet().stream()
                .filter(mark -> mark.getValue().at().isAfter(oldest))
                .filter(mark -> !new Reported(form, mark.getValue().spam()).equals(reported.get(mark.getKey())))
                .map(Map.Entry::getKey);
        Stream<String> undoneOrErased = reported.entrySet().stream()
                .filter(one -> one.getValue().form.equals(form) && !marked.containsKey(one.getKey()))
                .map(Map.Entry::getKey);
        for (String id : Stream.concat(unreported, undoneOrErased).toList()) {
            Optional<Reported> mark = Optional.ofNullable(marked.get(id)).map(one -> new Reported(form, one.spam()));
            Optional<Reported> earlier = Optional.ofNullable(reported.get(id));
            Optional<Submission> post =
                    submissions.find(id).map(Indexed::submission).filter(one -> one.client() != null);
            boolean verdict = post.filter(AkismetReports::wasHeldByAkismet).isPresent();
            boolean spam = mark.map(Reported::spam).orElse(verdict);
            boolean isNews = post.isPresent()
                    && (mark.isPresent() || isUndone(id))
                    && spam != earlier.map(Reported::spam).orElse(verdict);
            if (isNews && !tryToCorrect(akismet, post.orElseThrow(), spam)) {
                return false;
            }
            if (isNews || earlier.isPresent()) {

                writer.write(REPORTED.putOrRemove(id, mark));
            }
        }
        return true;
    }

    /**
     * Whether a missing mark was undone by a person, and not erased. An erasure removes the mark too, but blanks the
     * deliveries first. Only a post that was mailed has a link to undo its mark.
     */
    private boolean isUndone(String id) {
        return submissions.find(id).stream()
                .flatMap(row -> submissions.deliveries(row).stream())
                .anyMatch(delivery -> delivery.state() != State.ERASED);
    }

    private boolean tryToCorrect(Akismet akismet, Submission post, boolean spam) {
        try {
            akismet.correct(post, spam);
            return true;
        } catch (Problem failure) {
            if (failing.add(post.form()) && !Thread.currentThread().isInterrupted()) {
                log.warn(
                        "Akismet did not take the marks of the form {}. They will be reported later. {}",
                        post.form(),
                        failure.getMessage());
            }
            return false;
        }
    }

    private static boolean wasHeldByAkismet(Submission post) {
        return Doubt.AKISMET.isThe(post.spam() != null ? post.spam() : post.releasedFrom());
    }
}
