package dev.formferry.model.forms;

import static java.util.stream.Collectors.toSet;

import dev.formferry.model.config.FormSettings;
import dev.formferry.model.config.Route;
import dev.formferry.model.text.Mailbox;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Who gets or sees a form's submissions. Two forms of one name count as the same form only if their readers are equal. */
public record Readers(Set<String> recipients, Set<String> viewers) {

    /** A webhook is a recipient too. */
    public static Readers of(FormSettings form) {
        Stream<Mailbox> mailed = Stream.concat(
                        Stream.of(new Route(Map.of(), form.to(), form.cc(), form.bcc())), form.routes().stream())
                .flatMap(route -> Stream.of(route.to(), route.cc(), route.bcc()))
                .flatMap(List::stream);
        return new Readers(
                Stream.concat(
                                addresses(mailed),
                                form.webhooks().stream()
                                        .map(webhook -> webhook.url().toString()))
                        .collect(toSet()),
                addresses(form.viewers().stream()).collect(toSet()));
    }

    private static Stream<String> addresses(Stream<Mailbox> mailboxes) {
        return mailboxes.map(Mailbox::address).map(Mailbox::canonical);
    }
}
