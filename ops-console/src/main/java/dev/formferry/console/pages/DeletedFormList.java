package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import dev.formferry.storage.forms.Generation;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;

/** Deleted forms, each with a button that restores it. */
final class DeletedFormList {

    private DeletedFormList() {}

    static Template.Markup of(List<Generation> forms, HttpServletRequest request) {
        return Layout.part(
                "deleted-forms",
                Map.of(
                        "csrf",
                        Layout.csrf(request),
                        "forms",
                        forms.stream().map(DeletedFormList::row).toList()));
    }

    static Map<String, Object> row(Generation form) {
        return Map.of(
                "name",
                form.name(),
                "numbered",
                form.numbered(),
                "ended",
                form.endedAt() == null
                        ? "Hidden by the file"
                        : form.source() == Generation.Source.FILE ? "Gone since" : "Deleted on",
                "endedAt",
                form.endedAt() == null ? "" : Formats.time(form.endedAt()),
                "to",
                form.settings().stream()
                        .flatMap(settings -> settings.mail().to().stream())
                        .map(Mailbox::address)
                        .collect(joining(", ")));
    }
}
