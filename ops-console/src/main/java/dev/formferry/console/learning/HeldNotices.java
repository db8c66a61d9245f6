package dev.formferry.console.learning;

import static dev.formferry.model.stored.RecordTypes.NOTICE;

import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Marks;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.kafka.RecordWriter;
import dev.formferry.model.language.Language;
import dev.formferry.model.stored.Notice;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Tells a form's recipients, at most once a week, how many posts its filter has held that nobody has looked at. */
@Component
record HeldNotices(Platform platform, Indexer indexer, Marks marks, FilterMemos memos, RecordWriter writer) {
    private static final Logger log = LoggerFactory.getLogger(HeldNotices.class);
    private static final String KEY = "told/";
    private static final Duration WEEK = Duration.ofDays(7);

    /** So that a wave of spam is told as one, and not its first post alone. */
    private static final Duration GATHERING = Duration.ofHours(1);

    @Scheduled(initialDelay = 5, fixedDelay = 30, timeUnit = TimeUnit.SECONDS)
    void tell() {
        try {
            if (platform.kafka().has(platform.cluster().topics().filters())
                    && indexer.awaitCurrent(Duration.ofSeconds(5))) {
                Map<String, Map<String, String>> known = memos.all();
                platform.config()
                        .get()
                        .forms()
                        .forEach((name, form) -> tell(
                                name,
                                form,
                                Instant.parse(known.getOrDefault(KEY + name, Map.of())
                                        .getOrDefault("at", Instant.EPOCH.toString()))));
            }
        } catch (Problem kafkaIsAway) {
            log.debug("Owners are told later.", kafkaIsAway);
        }
    }

    private void tell(String name, FormSettings form, Instant last) {
        Instant now = platform.clock().instant();
        List<String> to = Stream.of(form.to(), form.cc(), form.to().isEmpty() ? form.viewers() : List.<Mailbox>of())
                .flatMap(List::stream)
                .map(Mailbox::address)
                .distinct()
                .toList();
        List<Instant> held = to.isEmpty() || now.isBefore(last.plus(WEEK)) ? List.of() : marks.heldSince(name, last);
        if (held.isEmpty() || now.isBefore(held.get(0).plus(GATHERING))) {
            return;
        }
        String posts = Text.count(held.size(), "post");
        String text = "The spam filter has held " + posts + " to " + form.titleOr(name) + " since "
                + Language.ENGLISH.describe(held.get(0), form.timeZone())
                + ". It can be wrong, so please have a look. \"Not spam\" sends a post on to you.\n\n"
                + platform.config()
                        .get()
                        .console()
                        .link("/spam?form=" + name)
                        .orElse("They are in Formferry's console, under Spam.")
                + "\n\nYou get this mail at most once a week.";
        writer.write(NOTICE.put(
                "held/" + name,
                new Notice(to, form.titleOr(name) + ": " + posts + " held as spam", text, now.plus(WEEK))));
        memos.put(KEY + name, Map.of("at", now.toString()));
    }
}
