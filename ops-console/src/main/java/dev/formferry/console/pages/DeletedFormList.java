package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.View;
import dev.formferry.storage.forms.Generation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Deleted forms, each with a button that restores it. */
@View(value = "console/deleted-forms.html", frame = Layout.Frame.class)
record DeletedFormList(List<Row> forms) {
    record Row(String name, String numbered, String ended, Template.@Nullable Markup endedAt, String to) {}

    static DeletedFormList of(List<Generation> forms) {
        return new DeletedFormList(forms.stream().map(DeletedFormList::row).toList());
    }

    private static Row row(Generation form) {
        return new Row(
                form.name(),
                form.numbered(),
                form.endedAt() == null
                        ? "Hidden by the file"
                        : form.source() == Generation.Source.FILE ? "Gone since" : "Deleted on",
                form.endedAt() == null ? null : Formats.time(form.endedAt()),
                form.settings().stream()
                        .flatMap(settings -> settings.mail().to().stream())
                        .map(Mailbox::address)
                        .collect(joining(", ")));
    }
}
