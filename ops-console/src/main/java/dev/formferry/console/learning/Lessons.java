package dev.formferry.console.learning;

import dev.formferry.model.spam.LearnedFilter;
import dev.formferry.model.spam.Sketch;
import dev.formferry.model.spam.SpamModel;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * All that one form's filter learns from, each list oldest first.
 *
 * @param real marked as not spam
 * @param unmarked delivered before the latest spam mark, so the owner has had the chance to mark them
 */
record Lessons(List<Example> spam, List<Example> real, List<Example> unmarked) {

    /** Limits the spam texts whose copies are held, since every post is compared with each of them. */
    private static final int MOST_COPIES = 500;

    /** If this many other senders per spam mark have sent a text and it was left unmarked, real visitors send that text. */
    private static final int SENDERS_PER_MARK = 5;

    /** Copies that came within this time before a marked one are taken for the same flood. */
    private static final Duration FLOOD = Duration.ofDays(1);

    /**
     * With this many "not spam" marks, unmarked posts are no longer used: some are spam that nobody has bothered to
     * mark.
     */
    private static final int ENOUGH_REAL_MARKS = 200;

    /** The limit for spam and for real posts, each. It bounds the time and the memory that training takes. */
    private static final int MOST_FEATURES = 600_000;

    /** The filter, and how many posts of each kind it rests on. */
    record Learned(LearnedFilter filter, Knowledge knowledge) {}

    Learned learn() {
        List<Sketch> copies = textsToHold();
        List<Example> takenAsReal = real.size() >= ENOUGH_REAL_MARKS
                ? List.of()
                : unmarked.stream()
                        .filter(post -> copies.stream().noneMatch(post.sketch()::isNear))
                        .toList();
        Optional<SpamModel> model = Trainer.train(
                latestFeatures(spam),
                latestFeatures(
                        Stream.concat(takenAsReal.stream(), real.stream()).toList()));
        return new Learned(
                new LearnedFilter(copies, model),
                new Knowledge(spam.size(), real.size(), takenAsReal.size(), copies.size(), model.isPresent()));
    }

    private List<Sketch> textsToHold() {
        List<Sketch> texts = new ArrayList<>();
        for (int i = spam.size() - 1; i >= 0 && texts.size() < MOST_COPIES; i--) {
            Example marked = spam.get(i);
            if (marked.distinctive() && texts.stream().noneMatch(marked.sketch()::isSame) && !isCommon(marked)) {
                texts.add(marked.sketch());
            }
        }
        return texts;
    }

    /** Whether real visitors send this text too, for example because the page fills it in for them. */
    private boolean isCommon(Example marked) {
        Predicate<Example> isCopy = post -> post.sketch().isNear(marked.sketch());
        Instant flood = marked.hasMessageField() ? marked.receivedAt().minus(FLOOD) : Instant.MAX;
        long otherSenders = unmarked.stream()
                .filter(post ->
                        post.receivedAt().isBefore(flood) && !post.sender().equals(marked.sender()))
                .filter(isCopy)
                .map(Example::sender)
                .distinct()
                .count();
        int perMark = marked.hasMessageField() ? SENDERS_PER_MARK : 1;
        return real.stream().anyMatch(isCopy)
                || (otherSenders > 0
                        && otherSenders
                                >= perMark * spam.stream().filter(isCopy).count());
    }

    private static List<int[]> latestFeatures(List<Example> all) {
        int first = all.size();
        for (int features = 0;
                first > 0 && features < MOST_FEATURES;
                features += all.get(first).features().length) {
            first--;
        }
        return all.subList(first, all.size()).stream().map(Example::features).toList();
    }
}
