package dev.formferry.ingest;

import dev.formferry.ingest.answering.Answers;
import dev.formferry.ingest.call.Call;
import dev.formferry.ingest.call.Reason;
import dev.formferry.ingest.call.Refusal;
import dev.formferry.ingest.http.Answer;
import dev.formferry.ingest.http.Body;
import dev.formferry.ingest.http.PublicServer;
import dev.formferry.ingest.reading.Limits;
import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.reading.PostReader;
import dev.formferry.ingest.reading.RawPost;
import dev.formferry.model.Platform;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A post from its first byte to its answer. {@link Acceptance} holds the three steps in between. */
final class PostHandler {
    private static final Logger log = LoggerFactory.getLogger(PostHandler.class);

    private final Platform platform;
    private final Acceptance acceptance;

    PostHandler(Platform platform, Acceptance acceptance) {
        this.platform = platform;
        this.acceptance = acceptance;
    }

    PublicServer.Handling handling(Call call) {
        Limits.BodyLimit limit = Limits.forBody(call);
        return new PublicServer.AfterBody(
                limit.bytes(),
                body -> handle(call, body),
                () -> refuse(call, limit.refusal().get(), null),
                () -> refuse(call, Refusal.unavailable(), null));
    }

    private Answer handle(Call addressed, Body body) {
        Call call = addressed;
        Post post = null;
        try (RawPost raw = PostReader.read(call.request(), body)) {
            call = call.naming(raw);
            FormSettings form = call.form();
            if (form == null) {
                throw Refusal.unknownForm();
            }
            post = Post.of(raw, form, call.dialect().controlAliases());
            return Answers.success(call, post, acceptance.accept(call, post));
        } catch (Refusal refusal) {
            return refuse(call, refusal, post);
        } catch (IOException failure) {
            log.error("A post was refused because a temporary file failed: {}", Problem.reason(failure));
            return refuse(call, Refusal.unavailable(), post);
        } catch (RuntimeException bug) {
            log.error("A post met a fault in Formferry.", bug);
            return refuse(
                    call,
                    new Refusal(Reason.FAULT, "Something went wrong on our side, and your message was not sent."),
                    post);
        }
    }

    private Answer refuse(Call call, Refusal refusal, @Nullable Post post) {
        // Anyone can make up a name, and each would be a time series.
        String form = call.form() == null ? "unknown" : call.name();
        platform.meters()
                .counter(
                        "formferry.submissions.refused",
                        "form",
                        form,
                        "reason",
                        refusal.reason().label())
                .increment();
        return Answers.refusal(call, refusal, post);
    }
}
