package dev.formferry.console.learning;

import dev.formferry.model.fields.UsualFields;
import dev.formferry.model.records.Submission;
import dev.formferry.model.spam.Features;
import dev.formferry.model.spam.Sketch;
import dev.formferry.model.text.Mailbox;
import java.time.Instant;
import java.util.Optional;

/**
 * What the filter needs to know of a post. The text itself is let go, since thousands of posts are read at a time.
 *
 * @param hasMessageField otherwise the sketch is of the longest value, which may be the label of a choice
 * @param sender the post's id, if it has no address
 */
@SuppressWarnings("ArrayRecordComponent") // Examples are never compared.
record Example(
        int[] features,
        Sketch sketch,
        boolean distinctive,
        boolean hasMessageField,
        String sender,
        Instant receivedAt) {

    static Example of(Submission post) {
        return new Example(
                Features.of(post.fields(), post.hints().subject()),
                Sketch.of(post.fields()),
                Sketch.isDistinctive(post.fields()),
                UsualFields.messageField(post.fields()).isPresent(),
                Optional.ofNullable(post.hints().replyTo())
                        .map(Mailbox::inboxOf)
                        .orElse(post.id()),
                post.receivedAt());
    }
}
