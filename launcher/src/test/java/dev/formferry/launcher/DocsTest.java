package dev.formferry.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.ingest.rules.RuleCheck;
import dev.formferry.model.config.Config;
import dev.formferry.model.config.reading.ConfigReader;
import dev.formferry.model.config.reading.Keys;
import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.TextFiles;
import dev.formferry.worker.mail.rendering.TemplateCheck;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;

class DocsTest {
    private static final Path DOCS = Path.of("../docs");

    @TempDir
    Path folder;

    @Test
    void everySettingIsDocumented() throws IOException {
        String reference = Files.readString(DOCS.resolve("configuration.md"));
        assertThat(keysOf(Config.class).distinct())
                .hasSizeGreaterThan(60)
                .allMatch(
                        key -> Pattern.compile("[`.]" + key + "[`.]")
                                .matcher(reference)
                                .find(),
                        "is in configuration.md");
    }

    @Test
    void everyCommandIsInTheManPage() {
        assertThat(new CommandLine(new Formferry()).getSubcommands().values())
                .filteredOn(command -> !command.getCommandSpec().usageMessage().hidden())
                .isNotEmpty()
                .allSatisfy(command -> assertThat(TextFiles.read(Path.of("../packaging/formferry.1")))
                        .containsPattern("\\.TP\n\\.B[IR]? " + command.getCommandName() + "\\s"));
    }

    @ParameterizedTest
    @EnumSource
    void everyTroubleIsInTheRunbook(Trouble.Kind kind) {
        assertThat(TextFiles.read(DOCS.resolve("runbook.md"))).contains("| `" + kind.label() + "` |");
    }

    /** An example is a whole file, a part of one, or the settings of one form. */
    @Test
    void everyYamlExampleIsAValidConfiguration() throws IOException {
        for (String template : List.of("mail.txt", "mail.html", "reply.txt", "thanks.html")) {
            Files.writeString(folder.resolve(template), "Hello");
        }
        List<String> examples = pages().flatMap(page -> Pattern.compile("(?s)```yaml\n(.*?)```")
                        .matcher(TextFiles.read(page))
                        .results())
                .map(block -> block.group(1).stripIndent())
                .toList();
        assertThat(examples).hasSizeGreaterThan(8).allSatisfy(example -> {
            boolean topLevel = Pattern.compile("(?m)^(mail|forms|kafka|files|alerts|console):")
                    .matcher(example)
                    .find();
            String file = topLevel
                    ? example
                    : "forms:\n  example:\n"
                            + ((example.startsWith("to:") ? "" : "to: a@example.com\n") + example).indent(4);
            Path config = Files.writeString(
                    folder.resolve("formferry.yml"),
                    (file.contains("mail:\n") ? "" : "mail: {driver: inbox}\n")
                            + file.replaceAll("\\$\\{\\w+}", "c2VjcmV0"));
            new ConfigReader(config, Map.of(), List.of(new RuleCheck(), new TemplateCheck())).read();
        });
    }

    @Test
    void everyLinkLeadsSomewhere() throws IOException {
        assertThat(pages())
                .allSatisfy(page -> assertThat(Pattern.compile("]\\((?!http)([^)#]+)")
                                .matcher(TextFiles.read(page))
                                .results())
                        .allSatisfy(link ->
                                assertThat(page.resolveSibling(link.group(1))).exists()));
    }

    private static Stream<Path> pages() throws IOException {
        try (Stream<Path> files = Files.list(DOCS)) {
            return Stream.concat(
                    Stream.of(Path.of("../README.md"), Path.of("../examples/README.md")),
                    files.filter(file -> file.toString().endsWith(".md")).toList().stream());
        }
    }

    private static Stream<String> keysOf(Type type) {
        if (type instanceof ParameterizedType generic) {
            return Stream.of(generic.getActualTypeArguments()).flatMap(DocsTest::keysOf);
        }
        Class<?> record = (Class<?>) type;
        boolean isSection = record.isRecord()
                && record.getName().matches(".*(Config|Settings|Form[A-Z]\\w+|Route|Webhook)(\\$.*)?");
        return !isSection
                ? Stream.empty()
                : Keys.of(record).values().stream()
                        .filter(component -> component.getType() != record)
                        .flatMap(component -> Stream.concat(
                                Stream.of(component
                                        .getName()
                                        .replaceAll("([A-Z])", "-$1")
                                        .toLowerCase(Locale.ROOT)),
                                keysOf(component.getGenericType())));
    }
}
