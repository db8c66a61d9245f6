package dev.formferry.console.pages;

import static java.util.stream.Collectors.joining;

import dev.formferry.model.Platform;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Origin;
import dev.formferry.model.markup.FormMarkup;
import dev.formferry.model.text.Mailbox;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public final class FormsPage {
    private final Layout layout;
    private final Platform platform;

    public FormsPage(Layout layout, Platform platform) {
        this.layout = layout;
        this.platform = platform;
    }

    @GetMapping("/forms")
    ResponseEntity<String> show(HttpServletRequest request) {
        Config config = platform.config().get();
        return layout.page(
                request,
                "forms",
                "forms",
                "Forms",
                Map.of(
                        "guessed",
                        config.publicUrl() == null,
                        "forms",
                        config.forms().entrySet().stream()
                                .map(form -> form(form.getKey(), form.getValue(), config.publicBase()))
                                .toList()));
    }

    private Map<String, Object> form(String name, FormSettings form, String base) {
        // Only a webhook's host: the rest of its address is often its secret.
        String goesTo = Stream.concat(
                        Stream.concat(form.to().stream(), form.routes().stream().flatMap(route -> route.to().stream()))
                                .map(Mailbox::address),
                        form.webhooks().stream().map(webhook -> webhook.url().origin()))
                .distinct()
                .collect(joining(", "));
        return Map.of(
                "name",
                name,
                "heading",
                form.titleOr(name),
                "address",
                base + "/f/" + name,
                "closed",
                !form.isOpen(platform.clock().instant()),
                "token",
                form.auth() == FormSettings.Auth.TOKEN,
                "goesTo",
                goesTo.isEmpty() ? "Only stored here" : goesTo,
                "origins",
                form.origins().isEmpty()
                        ? "Any site"
                        : form.origins().stream().map(Origin::pattern).collect(joining(", ")),
                "rules",
                form.fields().entrySet().stream()
                        .map(field -> Map.of(
                                "field",
                                field.getKey(),
                                "text",
                                field.getValue().toString()))
                        .toList(),
                "snippet",
                new FormMarkup(name, form).blank(base));
    }
}
