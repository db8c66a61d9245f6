package dev.formferry.console.pages;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.formferry.console.forms.DeletedForms;
import dev.formferry.model.text.Mailbox;
import dev.formferry.model.text.Template;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;

/** Deleted forms, each with a button that restores it. */
final class DeletedFormList {

    private DeletedFormList() {}

    static Template.Markup of(List<DeletedForms.Deleted> forms, HttpServletRequest request) {
        return Layout.part(
                "deleted-forms",
                Map.of(
                        "csrf",
                        Layout.csrf(request),
                        "forms",
                        forms.stream()
                                .map(form -> Map.of(
                                        "name", form.name(),
                                        "numbered", form.numbered(),
                                        "deletedAt",
                                                Formats.time(requireNonNull(
                                                        form.stored().deletedAt())),
                                        "to",
                                                form.settings().stream()
                                                        .flatMap(settings -> settings.to().stream())
                                                        .map(Mailbox::address)
                                                        .collect(joining(", "))))
                                .toList()));
    }
}
