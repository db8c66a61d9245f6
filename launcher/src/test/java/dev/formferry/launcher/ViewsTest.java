package dev.formferry.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.formferry.model.language.Language;
import dev.formferry.model.text.Resources;
import dev.formferry.model.text.Template;
import dev.formferry.model.text.View;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** Mustache shows a name that it does not know as nothing, so every branch of every page is checked here. */
class ViewsTest {
    private static final Pattern TAG = Pattern.compile("\\{\\{([#^/!]?)(.*?)}}");
    private static final Set<String> MUSTACHES_OWN = Set.of(".", "-first", "-last", "-index");

    record Sample(String name, List<Item> items, Layer layer, Map<String, String> say) {}

    record Item(String label) {}

    enum Layer {
        TOP
    }

    static List<Class<?>> views() {
        return new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS).importPackages("dev.formferry").stream()
                        .filter(type -> type.isAnnotatedWith(View.class))
                        .<Class<?>>map(type -> type.reflect())
                        .toList();
    }

    @Test
    void everyPageHasAViewThatHasEveryNameInItsTemplate() throws IOException {
        List<String> templates = new ArrayList<>();
        for (Class<?> type : views()) {
            View view = type.getAnnotation(View.class);
            templates.add(view.value());
            assertThat(unknownNames(Resources.text(view.value()), type, view.frame()))
                    .as(view.value())
                    .isEmpty();
        }
        for (String folder : List.of("console/", "pages/", "markup/")) {
            Resource[] files =
                    new PathMatchingResourcePatternResolver().getResources("classpath*:" + folder + "*.html");
            assertThat(files)
                    .isNotEmpty()
                    .allSatisfy(file -> assertThat(templates).contains(folder + file.getFilename()));
        }
    }

    @Test
    void aMisspeltOrMisplacedNameIsFound() {
        String template =
                "{{name}}{{nmae}}{{#items}}{{label}}{{name}}{{/items}}{{^items}}{{label}}{{/items}}{{items.label}}"
                        + "{{#layer.top}}{{/layer.top}}{{#layer.tpo}}{{/layer.tpo}}{{say.goBack}}{{say.goBakc}}";

        assertThat(unknownNames(template, Sample.class, Record.class))
                .containsExactly("nmae", "label", "items.label", "layer.tpo", "say.goBakc");
    }

    private static List<String> unknownNames(String template, Class<?> view, Class<?> frame) {
        Deque<Type> scopes = new ArrayDeque<>(List.of(view, frame));
        List<String> unknown = new ArrayList<>();
        for (Matcher tag = TAG.matcher(template); tag.find(); ) {
            String sign = tag.group(1);
            String name = tag.group(2);
            if (sign.equals("/")) {
                scopes.pop();
            } else if (!sign.equals("!")) {
                Optional<Type> type = MUSTACHES_OWN.contains(name) ? Optional.of(Object.class) : typeOf(name, scopes);
                if (type.isEmpty()) {
                    unknown.add(name);
                }
                if (!sign.isEmpty()) {
                    scopes.push(type.filter(any -> sign.equals("#"))
                            .map(ViewsTest::itemOf)
                            .orElse(Object.class));
                }
            }
        }
        return unknown;
    }

    private static Optional<Type> typeOf(String name, Deque<Type> scopes) {
        List<String> path = List.of(name.split("\\."));
        Optional<Type> type = scopes.stream()
                .flatMap(scope -> member(scope, path.get(0)).stream())
                .findFirst();
        for (String step : path.subList(1, path.size())) {
            type = type.flatMap(outer -> member(outer, step));
        }
        return type;
    }

    private static Type itemOf(Type type) {
        return type instanceof ParameterizedType list && list.getRawType() == List.class
                ? list.getActualTypeArguments()[0]
                : type;
    }

    private static Optional<Type> member(Type type, String name) {
        if (type instanceof Class<?> record && record.isRecord() && record != Template.Markup.class) {
            return Stream.of(record.getRecordComponents())
                    .filter(component -> component.getName().equals(name))
                    .findFirst()
                    .map(RecordComponent::getGenericType);
        }
        boolean isConstant = type instanceof Class<?> choice
                && choice.isEnum()
                && Stream.of(choice.getEnumConstants())
                        .anyMatch(constant ->
                                constant.toString().toLowerCase(Locale.ROOT).equals(name));
        // The only maps in views are a language's messages.
        boolean isMessage = type instanceof ParameterizedType map
                && map.getRawType() == Map.class
                && Stream.of("page.", "form.")
                        .anyMatch(group -> Language.ENGLISH.messages().containsKey(group + name));
        return isConstant || isMessage ? Optional.of(Object.class) : Optional.empty();
    }
}
