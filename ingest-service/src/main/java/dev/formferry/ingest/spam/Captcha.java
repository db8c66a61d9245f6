package dev.formferry.ingest.spam;

import dev.formferry.model.config.CaptchaSettings;
import java.net.InetAddress;

/** One kind of captcha. */
public interface Captcha {
    Finding verify(CaptchaSettings settings, Response response);

    /** @param submission the id that the post is to get */
    record Response(String answer, InetAddress client, String submission) {}

    sealed interface Finding {}

    record Human() implements Finding {}

    /** The answer is wrong, spent or too old. The visitor is told, and can solve it again. */
    record Failed() implements Finding {}

    /** The provider doubts the visitor, who can do nothing about it. The message is kept as spam. */
    record Doubtful(String reason) implements Finding {}

    /** Our settings or the provider prevent verification. The post is kept as spam, as is every post while this lasts. */
    record Unverified(String reason) implements Finding {}
}
