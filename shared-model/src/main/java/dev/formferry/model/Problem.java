package dev.formferry.model;

import static java.util.Objects.requireNonNullElse;

import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import org.springframework.core.NestedExceptionUtils;

/** A failure that the operator can mend. Its message says all there is to say, so it is shown without a trace. */
public class Problem extends RuntimeException {
    public Problem(String message) {
        super(message);
    }

    public Problem(String message, Throwable cause) {
        super(message, cause);
    }

    /** The innermost cause in a few words, since libraries wrap it in layers that say nothing. */
    public static String reason(Throwable failure) {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        String message = requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
        if (root instanceof AccessDeniedException) {
            return "no permission for " + message;
        }
        if (root instanceof NoSuchFileException) {
            return message + " does not exist";
        }
        if (root instanceof FileAlreadyExistsException) {
            return message + " is a file, not a folder";
        }
        if (root instanceof UnknownHostException) {
            return "unknown host " + message;
        }
        return message;
    }
}
