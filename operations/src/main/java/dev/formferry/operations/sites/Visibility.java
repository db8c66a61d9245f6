package dev.formferry.operations.sites;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jsoup.nodes.Element;

/** Guesses whether visitors see an input. The page's style sheets are not fetched, so in doubt the input counts as hidden. */
final class Visibility {
    private static final String HIDING = "[hidden], [aria-hidden=true], [tabindex=-1], [type=hidden], [inert], "
            + "[style~=(?i)display\\s*:\\s*none|hidden|absolute|fixed|(opacity|height|width)\\s*:\\s*0]";

    private Visibility() {}

    /** Whether visitors see the input: it is required, or nothing tells it apart from the form's real inputs. */
    static boolean isPlain(Element input, List<Element> others, Page page) {
        if (input.hasAttr("required")) {
            return true;
        }

        Set<Element> shared = others.stream().flatMap(Visibility::withAncestors).collect(toSet());
        Set<String> sharedClasses = shared.stream()
                .flatMap(element -> element.classNames().stream())
                .collect(toSet());
        String styles = page.html().select("style").stream().map(Element::data).collect(joining("\n"));
        return !styles.contains(input.attr("name"))
                && withAncestors(input)
                        .takeWhile(element -> !shared.contains(element) && !element.nameIs("form"))
                        .noneMatch(element -> element.is(HIDING)
                                || !sharedClasses.containsAll(element.classNames())
                                || (!element.id().isEmpty()
                                        && (!element.equals(input) || styles.contains("#" + element.id()))));
    }

    private static Stream<Element> withAncestors(Element element) {
        return Stream.concat(Stream.of(element), element.parents().stream());
    }
}
