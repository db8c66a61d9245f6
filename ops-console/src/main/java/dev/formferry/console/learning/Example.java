package dev.formferry.console.learning;

import dev.formferry.model.records.Submission;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.Sketch;
import java.time.Instant;

/** What the filter needs to know of a post. The text itself is let go, since thousands of posts are read at a time. */
@SuppressWarnings("ArrayRecordComponent") // Examples are never compared.
record Example(int[] features, Sketch sketch, boolean distinctive, Instant receivedAt) {

    static Example of(Submission post) {
        return new Example(
                Features.of(post.fields(), post.hints().subject()),
                Sketch.of(post.fields()),
                Sketch.isDistinctive(post.fields()),
                post.receivedAt());
    }
}
