package dev.formferry.worker.mail.rendering;

import dev.formferry.model.Problem;
import dev.formferry.storage.files.DurableFiles;
import java.io.IOException;
import java.util.List;

/**
 * A mail that is ready for the wire.
 *
 * @param attachedBytes the size of its attachments before encoding
 */
public record OutgoingMail(String sender, List<String> recipients, long attachedBytes, DurableFiles.Content content) {
    /** The mail's own content could not be read, which is no fault of the connection. */
    public static final class ContentFailure extends RuntimeException {
        public ContentFailure(IOException cause) {
            super(Problem.reason(cause), cause);
        }
    }
}
