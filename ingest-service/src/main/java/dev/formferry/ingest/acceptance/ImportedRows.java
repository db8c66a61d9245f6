package dev.formferry.ingest.acceptance;

import dev.formferry.ingest.reading.Post;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.model.Problem;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.forms.RowCleaner;
import dev.formferry.model.records.Field;
import java.util.List;

public final class ImportedRows implements RowCleaner {
    @Override
    public Cleaned clean(List<Field> fields, FormSettings form) {
        try {
            Post post = Post.of(fields, form);
            return new Cleaned(post.kept(), post.control(Post.SUBJECT), post.replyTo());
        } catch (Refusal tooLarge) {
            throw new Problem(String.join(" ", tooLarge.sentences()));
        }
    }
}
